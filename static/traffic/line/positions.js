/** Where the trains are. */

import { ARRIVED, DEPARTED, NONE } from "../live/wire.js";

/**
 * @typedef {object} Position
 * @property {import("../live/day.js").Day} day
 * @property {number} call where it stands, or where it is next
 * @property {number} hop the hop that it is on, or is about to make
 * @property {number} progress along that hop, from 0 to 1
 * @property {number} delay
 */

/** A train is never shown at a station before it is known to have arrived. */
const NEARLY_THERE = 0.9;

/**
 * Every train on the line, those included whose formation is waiting at the platform.
 * @param {import("../live/day.js").Day} day
 * @param {number} now an instant
 * @returns {Position[]}
 */
export function positions(day, now) {
  const ready = new Set();
  for (const [, , from, to, then] of day.parts.rests) {
    if (then === "stay" && from !== NONE && day.is(from, ARRIVED)) ready.add(to);
  }
  return day.parts.runs.flatMap(([first, last]) => {
    // A run's first arrival is when its formation takes the track, which nobody reports.
    const begun =
      ready.has(first) || day.arrival[first] < day.now || day.is(first, ARRIVED | DEPARTED);
    if (!begun || day.is(last, ARRIVED)) return [];
    let call = first;
    while (call < last && day.is(call, DEPARTED)) call++;
    if (call === first || day.is(call, ARRIVED)) {
      return { day, call, hop: call, progress: 0, delay: day.delay(call) };
    }
    const left = day.departure[call - 1];
    const share = (now - day.start - left) / Math.max(1, day.arrival[call] - left);
    const progress = Math.min(Math.max(share, 1 - NEARLY_THERE), NEARLY_THERE);
    return { day, call, hop: call - 1, progress, delay: day.delay(call, "arrival") };
  });
}
