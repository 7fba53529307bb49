/** Keeps the draft in this browser, so that it outlives a reload. There is one for each railway. */

import { RAILWAY } from "../../controlroom/live/api.js";
import { read, write } from "../../controlroom/support/storage.js";

/**
 * @import { Grid } from "../wire.js"
 * @typedef {{draft: import("./state.js").Draft, seen: number}} Kept
 */

const KEY = `roster draft ${RAILWAY}`;

/** Cells are indexes, which mean something else in any other grid. @param {number} day @param {Grid} grid */
const frameOf = (day, { dates, units, workings }) =>
  JSON.stringify([day, dates, units.map(({ id }) => id), workings.map(({ id }) => id)]);

/** Returns whether it worked. @param {number} day @param {Grid} grid @param {Kept | null} kept */
export const keep = (day, grid, kept) =>
  write("localStorage", KEY, kept && { ...kept, frame: frameOf(day, grid) });

/** @param {number} day @param {Grid} grid @returns {Kept | null} */
export function recall(day, grid) {
  const kept = read("localStorage", KEY);
  return kept?.frame === frameOf(day, grid) ? kept : null;
}
