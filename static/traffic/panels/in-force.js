/** The incidents and orders in force, with the means to revise, end and withdraw them. */

import { button, el, hint, part, show } from "../../controlroom/support/dom.js";
import { local, say } from "../../controlroom/support/words.js";
import { areaOf } from "../diagram/scene.js";
import { endIncident, reviseEnd } from "../forms/incidents.js";
import { propose, withdraw } from "../forms/propose.js";
import { NONE } from "../live/wire.js";

/**
 * @import { Day } from "../live/day.js"
 * @import { Incident, Order } from "../live/wire.js"
 * @import { Desk } from "../state.js"
 */

const DONE_LISTED = 50;

/** @param {Desk} desk */
export function mountInForce(desk) {
  desk.watch(["live", "past", "link"], () => {
    const days = desk.days.toReversed();
    /** @param {boolean} over */
    const incidents = (over) =>
      days.flatMap((day) =>
        day.parts.incidents
          .filter(({ until }) => until <= day.now === over)
          .map((incident) => incidentEntry(desk, day, incident, over))
          .reverse(),
      );
    /** @param {boolean} over */
    const orders = (over) =>
      days.flatMap((day) =>
        day.parts.orders
          .filter(({ done }) => done === over)
          .slice(over ? -DONE_LISTED : 0)
          .map((order) => orderEntry(desk, day, order))
          .reverse(),
      );
    const standing = [...incidents(false), ...orders(false)];
    const entries = [...standing, ...incidents(true), ...orders(true)];
    show(
      part("in-force-count"),
      standing.length > 0 && el("span", { class: "badge" }, String(standing.length)),
    );
    const empty = say(
      "No incident or order is in force. Those that are entered can be revised and withdrawn here.",
      "有効な支障・指令はありません。登録したものは、ここで変更・取消ができます。",
    );
    show(part("in-force"), entries.length ? entries : hint(empty));
  });
}

/** @param {Desk} desk @param {Day} day @param {Incident} incident @param {boolean} over */
export function incidentEntry(desk, day, incident, over) {
  const { stations, since, until } = areaOf(day, incident);
  const reveal = () =>
    incident.call === NONE
      ? desk.set({ spotlight: { instant: Math.max(since, Math.min(desk.now, until)), stations } })
      : desk.reveal({ day, call: incident.call });
  const label = over ? say("Ended", "終了") : say("Incident", "支障");
  return entry(
    desk,
    day,
    incident,
    el("small", { class: over ? "hint" : "toned bad" }, label),
    reveal,
    [
      button(say("Revise the end", "見込み変更"), () => reviseEnd(desk, day, incident)),
      !over &&
        incident.since <= day.now &&
        button(say("End now", "解除"), () => endIncident(desk, day, incident)),
    ],
  );
}

/** @param {Desk} desk @param {Day} day @param {Order} order */
function orderEntry(desk, day, order) {
  const { kind, call, done } = order;
  const reveal = () => call !== NONE && desk.reveal({ day, call });
  const label = done ? say("Done", "実施済み") : say("Order", "指令");
  const title = say("Release", "抑止解除");
  const release = () => propose(desk, { title, day, decide: () => [{ kind: "release", call }] });
  return entry(desk, day, order, el("small", { class: done && "hint" }, label), reveal, [
    kind === "hold" && !done && button(title, release),
  ]);
}

/**
 * @param {Desk} desk @param {Day} day @param {Incident | Order} subject @param {Node} label
 * @param {() => void} reveal @param {(Node | false)[]} actions
 */
function entry(desk, day, { revision, words }, label, reveal, actions) {
  const takeBack = button(say("Withdraw", "取消"), () => withdraw(desk, day, [revision]), {
    "data-key": "withdraw",
  });
  return el(
    "div",
    { class: "entry", "data-key": `${day.id} ${revision}` },
    el("span", { class: "when" }, label),
    el(
      "div",
      { class: "body" },
      button(local(words), reveal, { class: "plain" }),
      desk.may("dispatch") && el("span", { class: "actions" }, actions, takeBack),
    ),
  );
}
