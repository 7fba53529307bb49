/** The corridors worth offering, worked out from where the trains go. */

import { local, say } from "../../controlroom/support/words.js";
import { Corridor } from "./corridor.js";
import { coveringPaths } from "./paths.js";

/** @import { Timetable } from "../live/wire.js" */

/** More rows than this leave no room for the stations' names. */
const MOST_ROWS = 56;

/**
 * The whole railway if it fits on one sheet, then its trunk and branches, then each route, the
 * busiest first.
 * @param {Timetable} timetable
 */
export function offeredCorridors(timetable) {
  const { trains } = timetable.planned;
  /** @type {Map<string, Corridor>} by the stations on it, so that none is offered twice */
  const offered = new Map();
  /** @param {string} name @param {string[][]} legs */
  const offer = (name, legs) => {
    const stations = legs.flat().sort().join();
    if (legs.length && !offered.has(stations)) {
      offered.set(stations, new Corridor(name, legs, timetable));
    }
  };

  const whole = coveringPaths(timetable, trains);
  if (whole.flat().length <= MOST_ROWS) {
    if (whole.length > 1) offer(say("Whole railway", "全線"), whole);
    for (const leg of whole) offer(pathName(timetable, leg), [leg]);
  }
  const routes = timetable.routes
    .map(({ name }, index) => ({ name, own: trains.filter(({ route }) => route === index) }))
    .filter(({ own }) => own.some(({ empty }) => !empty))
    .sort((one, other) => other.own.length - one.own.length);
  for (const { name, own } of routes) {
    const legs = coveringPaths(timetable, own);
    const sheets = legs.flat().length <= MOST_ROWS ? [legs] : legs.map((leg) => [leg]);
    for (const sheet of sheets.filter(({ length }) => length)) {
      offer(`${local(name)}: ${pathName(timetable, sheet[0])}`, sheet);
    }
  }
  return [...offered.values()];
}

/** @param {Timetable} timetable @param {string[]} path */
export function pathName({ stations }, path) {
  const [from, to] = [path[0], path.at(-1)].map((end) =>
    stations.filter(({ id }) => id === end).map(({ name }) => local(name)),
  );
  if (path[0] === path.at(-1)) return say(`Ring from ${from}`, `${from}起点の環状線`);
  return say(`${from} – ${to}`, `${from}～${to}`);
}
