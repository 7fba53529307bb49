/** A run of stops down the side of a diagram. */

import { local, say } from "../controlroom/support/words.js";

/**
 * @typedef {{id: string, name: string, y: number}} Row
 * @typedef {{x: (number | null)[], y: (number | null)[]}} Strokes
 */

/** Rows are spaced only partly by running time, so that names have room. */
const EVENNESS = 2;

/** Roughly the seconds that a hop takes. @param {number[]} hop */
export const runningTime = ([from, to]) => Math.abs(to - from) / (1 + EVENNESS);

export class Corridor {
  #byStop;

  /** @param {Row[]} rows */
  constructor(rows) {
    this.rows = rows;
    this.#byStop = Map.groupBy(rows, ({ id }) => id);
  }

  /** @param {import("./wire.js").Names} names */
  static all({ corridors, stops: named }) {
    return corridors.map(({ stops, positions }) => {
      const usual = (positions[positions.length - 1] - positions[0]) / (stops.length - 1);
      const rows = stops.map((stop, n) => {
        const { id, name } = named[stop];
        return { id, name: local(name), y: positions[n] + EVENNESS * n * usual };
      });
      return new Corridor(rows);
    });
  }

  get name() {
    const { rows } = this;
    const [first, last] = [rows[0].name, rows[rows.length - 1].name];
    return say(`${first} – ${last} (${rows.length} stops)`, `${first}〜${last}（${rows.length}駅）`);
  }

  /** @param {string} stop @returns {number | undefined} */
  y(stop) {
    return this.#byStop.get(stop)?.[0].y;
  }

  /** The two ends of a hop. On a ring a stop has two rows, and the nearer counts. @param {string} from @param {string} to */
  hop(from, to) {
    let best = null;
    for (const a of this.#byStop.get(from) ?? []) {
      for (const b of this.#byStop.get(to) ?? []) {
        if (!best || Math.abs(a.y - b.y) < Math.abs(best[0] - best[1])) best = [a.y, b.y];
      }
    }
    return best;
  }
}

/**
 * Add a straight piece. Plotly makes an element of each stroke, so one that goes on is not broken.
 * @param {Strokes} strokes @param {number} x0 @param {number} y0 @param {number} x1 @param {number} y1
 */
export function extend({ x, y }, x0, y0, x1, y1) {
  if (x.at(-1) !== x0 || y.at(-1) !== y0) {
    x.push(null, x0);
    y.push(null, y0);
  }
  x.push(x1);
  y.push(y1);
}
