/** Holding, releasing or cancelling many trains at once. */

import { el, hint } from "../../controlroom/support/dom.js";
import { clock } from "../../controlroom/support/time.js";
import { local, say, trainCount } from "../../controlroom/support/words.js";
import { callsOf } from "../live/day.js";
import { DEPARTED, HELD, NONE, RUNS, CANCELLED } from "../live/wire.js";
import { Choice, Incomplete, minutesOn, option, TimeField } from "./fields.js";
import { holdNote } from "./orders.js";
import { propose } from "./propose.js";

/**
 * @import { Day } from "../live/day.js"
 * @import { Desk } from "../state.js"
 * @typedef {"hold" | "release" | "cancel"} Kind
 * @typedef {{top: number, bottom: number, way: number, before: number}} Filter
 */

const TITLES = {
  hold: say("Hold trains", "一斉抑止"),
  release: say("Release trains", "一斉抑止解除"),
  cancel: say("Cancel trains", "一括運休"),
};

const RULES = {
  hold: say("Each is held at its next station in this stretch.", "区間内の次の駅で抑止します。"),
  release: say("These are the trains held in this stretch.", "区間内で抑止中の列車です。"),
  cancel: say(
    "Trains that start in this stretch are cancelled throughout.",
    "区間内を始発とする列車を全区間運休します。",
  ),
};

/**
 * Whether an order of each kind can start from a call that its train has yet to leave.
 * @type {Record<Kind, (day: Day, call: number) => boolean>}
 */
const FITS = {
  hold: (day, call) => day.is(call, RUNS),
  release: (day, call) => day.is(call, HELD),
  cancel: (day, call) => call === day.trainOf(call).first_call && !day.is(call, CANCELLED),
};

/** @param {Desk} desk @param {Kind} kind */
export function orderManyTrains(desk, kind) {
  const { corridor } = desk;
  if (!corridor) return;
  const rows = corridor.rows.map(({ station, y }) => option(local(station.name), y));
  const [from, to] = [say("From", "始点駅"), say("To", "終点駅")].map(
    (label) => new Choice(label, rows),
  );
  to.value = rows[rows.length - 1][1];
  const way = new Choice(say("Direction", "方向"), [
    option(say("Both ways", "両方向"), 0),
    option(say("▼ Down the diagram", "▼ 図の下方向"), 1),
    option(say("▲ Up the diagram", "▲ 図の上方向"), -1),
  ]);
  const before = new TimeField(
    say("Due to leave before", "この時刻までの発車"),
    minutesOn(desk, kind === "hold" ? 5 : 15),
  );
  before.node.hidden = kind === "release";
  const list = new Checklist();

  let listedFor = "";
  propose(desk, {
    title: TITLES[kind],
    fields: [
      from.node,
      to.node,
      way.node,
      before.node,
      el("div", { class: "wide" }, hint(RULES[kind])),
      list.node,
      ...(kind === "hold" ? [holdNote()] : []),
    ],
    moving: true,
    decide: (day) => {
      const [top, bottom] = [from.value, to.value].sort((a, b) => a - b);
      const filter = {
        top,
        bottom,
        way: way.value,
        before: kind === "release" ? Infinity : before.read(),
      };
      // Trains join the list only with the filter, never under the dispatcher's hand.
      const key = JSON.stringify([day.id, filter]);
      const find = (/** @type {Filter} */ by) => candidates(day, corridor.heights(day), kind, by);
      if (key !== listedFor) list.fill(day, find(filter));
      else list.moveOn(day, find({ ...filter, before: Infinity }));
      listedFor = key;
      return list.read().map((call) => ({ kind, call }));
    },
  });
}

/**
 * @param {Day} day @param {import("../line/corridor.js").Heights} heights @param {Kind} kind @param {Filter} filter
 * @returns {number[]} for each train, the first call that fits
 */
function candidates(day, heights, kind, { top, bottom, way, before }) {
  /** @param {number} call */
  const fits = (call) => {
    const [from = NONE, to = NONE] = heights(call) ?? [];
    const within = top <= from && from <= bottom && (to - from) * way >= 0;
    // By the plan too, or the trains that a blockage has stopped would be left out.
    const leaves = Math.min(day.instant(call), day.start + day.planned.departure[call]);
    const due = !day.is(call, DEPARTED) && leaves < before;
    const gone = !day.is(call, RUNS) && day.planned.departure[call] < day.now;
    return within && due && !gone && FITS[kind](day, call);
  };
  return day.planned.trains
    .map((train) => callsOf(train).slice(0, -1))
    .filter((calls) => kind !== "hold" || !calls.some((call) => day.is(call, HELD)))
    .flatMap((calls) => calls.find(fits) ?? [])
    .sort((one, other) => day.instant(one) - day.instant(other));
}

/** @param {Day} day @param {number} call */
function whereabouts(day, call) {
  const end = day.stationName(day.trainOf(call).last_call);
  return `${clock(day.instant(call))} ${day.stationName(call)} → ${end}`;
}

class Checklist {
  #all = el("input", { type: "checkbox" });
  #count = el("span");
  #rows = el("div", { class: "scroll" });
  /** @type {{call: number, box: HTMLInputElement, where: HTMLElement}[]} */
  #items = [];
  node = el(
    "div",
    { class: "checklist wide" },
    el("label", {}, this.#all, this.#count),
    this.#rows,
  );

  constructor() {
    this.#all.oninput = () => {
      for (const { box } of this.#items) box.checked = this.#all.checked && !box.disabled;
    };
  }

  /** @param {Day} day @param {number[]} calls */
  fill(day, calls) {
    this.#items = calls.map((call) => ({
      call,
      box: el("input", { type: "checkbox", checked: true }),
      where: el("span", {}, whereabouts(day, call)),
    }));
    const rows = this.#items.map(({ call, box, where }) =>
      el("label", {}, box, el("strong", {}, day.trainOf(call).number), where),
    );
    this.#rows.replaceChildren(...rows);
  }

  /**
   * One train that has left meanwhile would get the whole order refused, so each listed train
   * moves on to the call that fits it now, or drops out.
   * @param {Day} day @param {number[]} calls
   */
  moveOn(day, calls) {
    const byTrain = new Map(calls.map((call) => [day.trainOf(call), call]));
    for (const item of this.#items) {
      const call = byTrain.get(day.trainOf(item.call));
      item.box.disabled = call === undefined;
      if (call === undefined) item.box.checked = false;
      else item.where.textContent = whereabouts(day, (item.call = call));
    }
  }

  read() {
    const calls = this.#items.flatMap(({ call, box }) => (box.checked ? call : []));
    const size = this.#items.filter(({ box }) => !box.disabled).length;
    this.#all.checked = size > 0 && calls.length === size;
    this.#all.indeterminate = calls.length > 0 && calls.length < size;
    this.#count.textContent = say(
      `${calls.length} of ${trainCount(size)}`,
      `${size}本中 ${calls.length}本`,
    );
    if (calls.length) return calls;
    throw new Incomplete(
      size
        ? say("Tick at least one train.", "列車を1本以上選んでください。")
        : say(
            "No train fits. Widen the stretch or the time.",
            "該当する列車がありません。区間や時刻を広げてください。",
          ),
    );
  }
}
