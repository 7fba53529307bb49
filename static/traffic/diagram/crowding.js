/** Crowding on the diagram: lines cut into bands of fullness, and where passengers complain. */

import { local } from "../../controlroom/support/words.js";
import { COLOURS } from "../support/colours.js";

/**
 * @import { Passengers } from "../../passengers/wire.js"
 * @import { Corridor } from "../line/corridor.js"
 * @import { Day } from "../live/day.js"
 * @import { Mark, Stroke } from "./strokes.js"
 * @typedef {Mark & {day: Day, words: string, seconds: number}} Complaint
 * @typedef {{colour: string, width: number}} Band `width` multiplies the line's own
 */

/** In percent of the train's limit. The legend, in desk_diagram.html, says the same. */
const BANDS = [
  { from: 100, colour: COLOURS.bad, width: 2.6 },
  { from: 80, colour: COLOURS.warn, width: 2 },
  { from: 50, colour: COLOURS.good, width: 1.4 },
  { from: 0, colour: COLOURS.accent, width: 1 },
];
const [FULL] = BANDS;
const UNKNOWN = { colour: COLOURS.strongGrid, width: 1 };

/**
 * The strokes cut wherever their band changes, and a mark on each full hop.
 * @param {Stroke[]} strokes @param {Map<number, Passengers>} crowding by the id of the day
 */
export function banded(strokes, crowding) {
  /** @type {Stroke[]} */
  const lines = [];
  /** @type {Mark[]} */
  const marks = [];
  for (const stroke of strokes) {
    const { kind, day, points } = stroke;
    if (kind !== "actual" && kind !== "forecast") {
      lines.push(kind === "turn" ? { ...stroke, band: UNKNOWN } : stroke);
      continue;
    }
    const fullness = crowding.get(day.id)?.fullness ?? [];
    /** @type {Stroke | null} */
    let piece = null;
    for (let index = 1; index < points.length; index++) {
      const [from, to] = [points[index - 1], points[index]];
      const moving = from.y !== to.y;
      const call = moving ? to.call - 1 : to.call;
      const band = BANDS.find((each) => fullness[call] >= each.from) ?? UNKNOWN;
      if (piece && piece.band === band) piece.points.push(to);
      else lines.push((piece = { ...stroke, band, points: [from, to] }));
      if (moving && band === FULL) {
        marks.push({ kind: "full", x: (from.x + to.x) / 2, y: (from.y + to.y) / 2, call });
      }
    }
  }
  return { lines, marks };
}

/**
 * @param {Day} day @param {Passengers | undefined} passengers
 * @param {Corridor} corridor @param {[number, number]} range
 * @returns {Complaint[]}
 */
export function complaintsOn(day, passengers, corridor, [since, until]) {
  const heights = corridor.heights(day);
  return (passengers?.complaints ?? []).flatMap(({ kind, call, time, seconds, words }) => {
    const x = day.start + time;
    if (call >= day.state.length || x < since || x > until) return [];
    const arriving = call > day.trainOf(call).first_call ? heights(call - 1)?.[1] : undefined;
    const leaving = heights(call)?.[0];
    const y = kind === "gap" ? (leaving ?? arriving) : (arriving ?? leaving);
    if (y === undefined) return [];
    return [{ kind: "complaint", x, y, call, day, seconds, words: local(words) }];
  });
}
