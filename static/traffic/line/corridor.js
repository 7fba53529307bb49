/** The stretch of railway that the diagram and the strip show, as rows from top to bottom. */

/**
 * @import { Station, Timetable } from "../live/wire.js"
 * @typedef {{station: Station, y: number, joined: boolean}} Row `joined` to the row above by a section
 * @typedef {(call: number) => [from: number, to: number] | undefined} Heights
 */

const MARGIN = 1;
const GAP_BETWEEN_LEGS = 1.8;

export class Corridor {
  /** @type {Row[]} rows are one unit apart on average */
  rows = [];
  /** @type {WeakMap<Timetable, Map<number, [number, number]>>} */
  #hops = new WeakMap();

  /**
   * @param {string} name
   * @param {string[][]} legs unbroken paths of station ids. A junction is on two; a ring ends as it began
   * @param {Timetable} timetable
   */
  constructor(name, legs, timetable) {
    this.name = name;
    this.legs = legs;
    this.key = JSON.stringify(legs);
    const stations = new Map(timetable.stations.map((station) => [station.id, station]));
    const lengths = legs.map((leg) => sectionsAlong(timetable, leg).map(({ metres }) => metres));
    const mean = lengths.flat().reduce((sum, metres) => sum + metres, 0) / lengths.flat().length;
    let y = MARGIN - GAP_BETWEEN_LEGS;
    legs.forEach((leg, number) => {
      leg.forEach((id, index) => {
        // Only partly to scale, so that close stations still have room for their names.
        y += index ? 0.75 + 0.25 * (lengths[number][index - 1] / mean || 1) : GAP_BETWEEN_LEGS;
        this.rows.push({
          station: /** @type {Station} */ (stations.get(id)),
          y,
          joined: index > 0,
        });
      });
    });
    this.height = y + MARGIN;
  }

  /** Each station once, in order. */
  get stations() {
    return [...new Set(this.rows.map(({ station }) => station))];
  }

  /**
   * Where the hop from each call is drawn. Going by hops, not stations, is what keeps a train on the
   * right side of a ring or a junction. One over another railway or off the corridor has no place.
   * @param {import("../live/day.js").Day} day
   * @returns {Heights}
   */
  heights({ timetable, planned: { station, outside } }) {
    const hops = this.#hops.get(timetable) ?? this.#findHops(timetable);
    const count = timetable.stations.length;
    return (call) =>
      outside[call] ? undefined : hops.get(station[call] * count + station[call + 1]);
  }

  /**
   * What a path covers: the top and bottom of each unbroken part, or each row of a lone station.
   * @param {string[]} path station ids
   * @returns {[top: number, bottom: number][]}
   */
  spans(path) {
    /** @type {[number, number][]} */
    const spans = [];
    this.rows.forEach(({ station, y, joined }, index) => {
      if (path.length === 1 && path[0] === station.id) spans.push([y, y]);
      const above = this.rows[index - 1];
      if (!joined || !neighbours(path, above.station.id, station.id)) return;
      const last = spans.at(-1);
      if (last?.[1] === above.y) last[1] = y;
      else spans.push([above.y, y]);
    });
    return spans;
  }

  /** Two open days may number their stations differently. @param {Timetable} timetable */
  #findHops(timetable) {
    const indexes = new Map(timetable.stations.map(({ id }, index) => [id, index]));
    /** @type {Map<number, [number, number]>} */
    const hops = new Map();
    this.rows.forEach((below, index) => {
      if (!below.joined) return;
      const above = this.rows[index - 1];
      const [a, b] = [indexes.get(above.station.id), indexes.get(below.station.id)];
      if (a === undefined || b === undefined) return;
      hops.set(a * indexes.size + b, [above.y, below.y]);
      hops.set(b * indexes.size + a, [below.y, above.y]);
    });
    this.#hops.set(timetable, hops);
    return hops;
  }
}

/** The sections of a path; fewer than it has steps if it is broken. @param {Timetable} timetable @param {string[]} path */
export function sectionsAlong({ sections }, path) {
  return path.slice(1).flatMap((to, index) => {
    const from = path[index];
    return sections.find(({ a, b }) => (a === from && b === to) || (a === to && b === from)) ?? [];
  });
}

/** @param {string[]} path @param {string} one @param {string} other */
function neighbours(path, one, other) {
  return path.some((id, at) => id === one && (path[at - 1] === other || path[at + 1] === other));
}
