/** How workings and ways back are worded. */

import { dateName } from "../../controlroom/support/time.js";
import { local, say } from "../../controlroom/support/words.js";

/** @import { Cell, Return, Working } from "../wire.js" */

/** @param {Working[]} workings @param {Cell} cell */
export const cellName = (workings, cell) => [...new Set(cell)].map((n) => workings[n].id).join("/");

/** @param {string} iso */
export const dayName = (iso) => dateName(iso, { weekday: "short", month: "short", day: "numeric" });

/** @param {number} count */
export const dayCount = (count) => say(count === 1 ? "1 day" : `${count} days`, `${count}日`);

/** @param {Working} working */
export function workingName({ id, start, end, spare, short }) {
  const way = spare ? say(`spare at ${local(start)}`, `予備（${local(start)}）`) : `${local(start)} → ${local(end)}`;
  return `${id}${short ? "°" : ""} ${way}`;
}

/** @param {Return} found */
export function returnName({ days, changes }) {
  if (!days) return say("The roster can be followed from tomorrow.", "翌日から月間計画どおりに運用できます。");
  return say(
    `Back on the roster after ${dayCount(days)}. Cells changed: ${changes}.`,
    `${dayCount(days)}間で月間計画に復帰します（変更 ${changes}件）。`,
  );
}
