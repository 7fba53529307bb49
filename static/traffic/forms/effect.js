/** What a decision would do, in words and figures. */

import { el, hint } from "../../controlroom/support/dom.js";
import { exactClock, lateness, toneOf } from "../../controlroom/support/time.js";
import { counted, local, say } from "../../controlroom/support/words.js";

/** @import { Preview, Totals, TrainEffect, Warning } from "../live/wire.js" */

const LISTED = 4;

/** @type {[keyof Totals, string][]} */
const FIGURES = [
  ["late_trains", say("Trains 3 min late or more", "3分以上の遅延列車")],
  ["delay_minutes", say("Minutes of delay", "総遅延（分）")],
  ["cancelled_trains", say("Cancelled trains", "運休列車")],
  ["trains_without_formation", say("Trains with no formation", "編成未充当の列車")],
];

/** @param {Preview} preview @param {import("../live/day.js").Day} day */
export function effectOf(preview, day) {
  const { words, before, after, raised, cleared } = preview;
  // The table is in whole minutes, where a change of seconds would read as none.
  const trains = preview.trains.filter((train) => delayOf(train.before) !== delayOf(train.after));
  const asOf = exactClock(day.start + day.now);
  return [
    el("ul", { class: "wording" }, shortened(words.map((text) => el("li", {}, local(text))))),
    el(
      "table",
      {},
      heading(say(`Effect, as of ${asOf}`, `影響（${asOf} 時点）`)),
      el(
        "tbody",
        {},
        FIGURES.map(([name, label]) => figure(label, before[name], after[name])),
        passengerRow(preview),
      ),
    ),
    ...warningList(raised, "warn", say("New warnings", "新たな警報")),
    ...warningList(cleared, "good", say("Warnings cleared", "解消する警報")),
    trains.length
      ? el(
          "table",
          {},
          heading(say("Worst delay, min", "最大遅延（分）")),
          el("tbody", {}, trains.map(trainRow)),
        )
      : hint(say("No train’s worst delay changes in whole minutes.", "最大遅延（分）が変わる列車はありません。")),
  ];
}

/** @param {string} title */
function heading(title) {
  const change = el("span", { class: "spoken" }, say("Change", "増減"));
  const titles = [title, say("Now", "現在"), say("After", "実施後"), change];
  return el(
    "thead",
    {},
    el(
      "tr",
      {},
      titles.map((words) => el("th", { scope: "col" }, words)),
    ),
  );
}

/** @param {string} label @param {number} before @param {number} after */
function figure(label, before, after) {
  const change = after - before;
  const sign = change ? `${change > 0 ? "▲" : "▼"}${Math.abs(change)}` : "";
  return row(label, [before, after].map(String), sign, change > 0 ? "bad" : "good");
}

/** @param {Preview} preview */
function passengerRow({ passenger_minutes: lost, passengers_estimated: estimated }) {
  if (lost === null) return null;
  const label = say("Passenger minutes", "旅客損失（人分）");
  const minutes = counted(Math.abs(lost));
  const [worse, better] = [
    say(`▲${minutes} lost`, `▲${minutes} 増`),
    say(`▼${minutes} gained`, `▼${minutes} 減`),
  ];
  return el(
    "tr",
    {},
    el("th", { scope: "row" }, label, estimated && say(" (estimate)", "（推定）")),
    el(
      "td",
      { colspan: 3, class: lost !== 0 && `toned ${lost > 0 ? "bad" : "good"}` },
      lost ? (lost > 0 ? worse : better) : say("no change", "増減なし"),
    ),
  );
}

/** @param {number | null} delay */
const delayOf = (delay) => (delay === null ? say("no run", "運転なし") : lateness(delay) || "0");

/** @param {TrainEffect} effect */
function trainRow({ number, before, after }) {
  const shown = [before, after].map(delayOf);
  const worse = after === null || (before !== null && after > before);
  return row(number, shown, worse ? "▲" : "▼", worse ? toneOf(after ?? Infinity) : "good");
}

/** @param {string} label @param {string[]} values @param {string} sign @param {string} tone */
function row(label, values, sign, tone) {
  const cells = values.map((value) => el("td", {}, value));
  return el(
    "tr",
    {},
    el("th", { scope: "row" }, label),
    cells,
    el("td", { class: `toned ${tone}` }, sign),
  );
}

/** @param {Warning[]} warnings @param {string} tone @param {string} title */
function warningList(warnings, tone, title) {
  if (!warnings.length) return [];
  const items = shortened(warnings.map(({ words }) => el("li", {}, local(words))));
  return [
    el(
      "div",
      { class: `notice ${tone}` },
      el("h3", {}, `${title}: ${warnings.length}`),
      el("ul", {}, items),
    ),
  ];
}

/** @param {HTMLElement[]} items */
function shortened(items) {
  const more = items.length - LISTED;
  if (more <= 1) return items;
  return [
    ...items.slice(0, LISTED),
    el("li", { class: "hint" }, say(`and ${more} more`, `ほか${more}件`)),
  ];
}
