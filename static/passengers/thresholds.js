/** The fields of one complaint threshold. */

import { button, el } from "../controlroom/support/dom.js";
import { DAY, HOUR, MINUTE, serviceClock } from "../controlroom/support/time.js";
import { local, say } from "../controlroom/support/words.js";
import { COMPLAINT_NAMES } from "./words.js";

/** @import { Threshold } from "./wire.js" */

const END = 2 * DAY;
const CLOCK = "(([0-3]?[0-9]|4[0-7]):?[0-5][0-9])|48:?00";

/** @type {Threshold} */
export const NEW_THRESHOLD = {
  kind: "delay",
  seconds: 5 * MINUTE,
  station: "",
  towards: "",
  since: 0,
  until: END,
  disruption: 0,
};

/** @param {Threshold} threshold @param {import("../traffic/live/wire.js").Station[]} stations */
export function thresholdFields(threshold, stations) {
  const places = [["", say("Any", "すべて")], ...stations.map(({ id, name }) => [id, local(name)])];
  /** @param {"kind" | "station" | "towards"} name @param {string[][]} choices */
  const choice = (name, choices) => {
    const held = threshold[name];
    // A station that today's timetable lacks must not silently become "any".
    const all = choices.some(([value]) => value === held) ? choices : [...choices, [held, held]];
    const options = all.map(([value, words]) =>
      el("option", { value, selected: value === held }, words),
    );
    return el("select", { name }, options);
  };
  /** @param {"seconds" | "disruption"} name */
  const minutes = (name) => {
    const value = Number((threshold[name] / MINUTE).toFixed(2));
    const limits = { min: 0, max: END / MINUTE, step: "any", required: true };
    return el("input", { type: "number", name, value, ...limits });
  };
  /** @param {"since" | "until"} name */
  const time = (name) => {
    const open = threshold[name] === NEW_THRESHOLD[name];
    const value = open ? "" : serviceClock(threshold[name]).slice(0, 5);
    const title = say("Such as 7:30 or 25:10", "例：7:30、25:10");
    return el("input", { name, value, pattern: CLOCK, title, placeholder: say("Any", "終日") });
  };
  const discard = () => {
    fields.dispatchEvent(new Event("input", { bubbles: true }));
    fields.remove();
    document.getElementById("add-threshold")?.focus();
  };
  const fields = el(
    "fieldset",
    { class: "fields threshold" },
    field(say("Complaint", "種類"), choice("kind", Object.entries(COMPLAINT_NAMES)), "double"),
    field(say("Over (min)", "許容（分）"), minutes("seconds")),
    button(say("Remove", "削除"), discard),
    field(say("At", "駅"), choice("station", places), "double"),
    field(say("Next station", "方向（次駅）"), choice("towards", places), "double"),
    field(say("From", "開始"), time("since")),
    field(say("Until", "終了"), time("until")),
    field(say("Disruption of at least (min)", "支障時間の下限（分）"), minutes("disruption"), "double"),
  );
  fields.addEventListener("input", () => {
    const { since, until } = readThreshold(fields);
    const backwards = say("This must be after the start.", "開始より後にしてください。");
    named(fields, "until").setCustomValidity(until <= since ? backwards : "");
  });
  return fields;
}

/** @param {HTMLFieldSetElement} fields @returns {Threshold} */
export function readThreshold(fields) {
  /** @param {string} name */
  const text = (name) => named(fields, name).value;
  /** @param {string} name */
  const seconds = (name) => Math.round(Number(text(name)) * MINUTE);
  /** @param {"since" | "until"} name */
  const time = (name) => {
    const digits = text(name).replace(":", "");
    if (!digits) return NEW_THRESHOLD[name];
    return Number(digits.slice(0, -2)) * HOUR + Number(digits.slice(-2)) * MINUTE;
  };
  return {
    kind: /** @type {Threshold["kind"]} */ (text("kind")),
    seconds: seconds("seconds"),
    station: text("station"),
    towards: text("towards"),
    since: time("since"),
    until: time("until"),
    disruption: seconds("disruption"),
  };
}

/** @param {HTMLFieldSetElement} fields @param {string} name */
const named = (fields, name) => /** @type {HTMLInputElement} */ (fields.elements.namedItem(name));

/** @param {string} label @param {HTMLElement} input @param {string} [width] */
const field = (label, input, width = "") =>
  el("label", { class: `field ${width}` }, el("span", {}, label), input);
