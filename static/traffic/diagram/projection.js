/** Between the diagram's own units and pixels of the plot. */

/** @import { Stroke } from "./strokes.js" */

const REACH_PX = 7;

/** Lines that are only there for reference give way to a running train this much further off. */
const HANDICAP_PX = { plan: 3, turn: 2, cancelled: 1, unformed: 1, actual: 0, forecast: 0 };

export class Projection {
  /**
   * @param {[number, number]} range the instants at the left and right edges
   * @param {number} depth the corridor's height
   * @param {{width: number, height: number}} size
   */
  constructor([since, until], depth, { width, height }) {
    this.since = since;
    this.until = until;
    this.width = width;
    this.height = height;
    this.secondsPerPixel = (until - since) / width;
    this.pixelsPerRow = height / depth;
  }

  /** @param {number} instant */
  x(instant) {
    return (instant - this.since) / this.secondsPerPixel;
  }

  /** @param {number} height */
  y(height) {
    return height * this.pixelsPerRow;
  }

  /** @param {number} x */
  instant(x) {
    return this.since + x * this.secondsPerPixel;
  }

  /**
   * The line under a pixel, and its nearest call. Plotly itself knows only of clicks on points.
   * @param {Stroke[]} strokes @param {number} x @param {number} y
   * @returns {import("../state.js").Place | null}
   */
  hit(strokes, x, y) {
    let [best, least] = [/** @type {import("../state.js").Place | null} */ (null), REACH_PX];
    for (const { kind, day, points } of strokes) {
      if (kind === "preview") continue;
      for (let index = 1; index < points.length; index++) {
        const [from, to] = [points[index - 1], points[index]];
        const [left, top] = [this.x(from.x) - x, this.y(from.y) - y];
        const [across, down] = [this.x(to.x) - x - left, this.y(to.y) - y - top];
        const foot = -(left * across + top * down) / (across ** 2 + down ** 2);
        const along = Math.max(0, Math.min(1, foot));
        const distance = Math.hypot(left + along * across, top + along * down) + HANDICAP_PX[kind];
        if (distance < least)
          [best, least] = [{ day, call: (along < 0.5 ? from : to).call }, distance];
      }
    }
    return best;
  }
}
