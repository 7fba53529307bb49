/** Finds room for train numbers: along their lines, and clear of one another. */

import { lateness } from "../../controlroom/support/time.js";

/**
 * @import { Stroke } from "./strokes.js"
 * @import { Projection } from "./projection.js"
 * @typedef {{x: number, y: number, angle: number, stroke: Stroke, delay: number}} Label
 */

const CELL_PX = 6;
const EDGE_PX = 6;
const LIFT_PX = 7;
const REPEAT_PX = 420;
/** How far a line may bend away under its number. */
const BEND_PX = 5;
const NUMBERED = new Set(["preview", "actual", "forecast", "cancelled", "unformed"]);

/** The parts of the plot that already have words on them. */
export class Room {
  /** @type {Set<number>} */
  #taken = new Set();

  /** Take a band of text, if it is free. @param {number} x @param {number} y @param {number} angle @param {number} length */
  claim(x, y, angle, length) {
    const cells = [];
    for (let along = -length / 2; along <= length / 2 + CELL_PX / 2; along += CELL_PX / 2) {
      const column = Math.round((x + along * Math.cos(angle)) / CELL_PX);
      const cell = column * 4096 + Math.round((y + along * Math.sin(angle)) / CELL_PX);
      if (this.#taken.has(cell)) return false;
      cells.push(cell);
    }
    for (const cell of cells) {
      for (const column of [cell - 4096, cell, cell + 4096]) {
        this.#taken
          .add(column - 1)
          .add(column)
          .add(column + 1);
      }
    }
    return true;
  }
}

/**
 * @param {Stroke[]} strokes those that come first get the best places
 * @param {Projection} projection
 * @param {Room} room
 * @param {(text: string) => number} measure
 * @returns {Label[]}
 */
export function placeNumbers(strokes, projection, room, measure) {
  /** @type {Map<object, Label[]>} by train; a previewed line is numbered apart */
  const placed = new Map();
  const { width, height } = projection;
  for (const stroke of strokes.filter(({ kind }) => NUMBERED.has(kind))) {
    const { day, train, points } = stroke;
    const owner = stroke.kind === "preview" ? stroke : train;
    const own = placed.get(owner) ?? [];
    placed.set(owner, own);
    const pixels = points.map((point) => ({ x: projection.x(point.x), y: projection.y(point.y) }));
    pixels.forEach((from, index) => {
      if (from.x < EDGE_PX || from.x > width) return;
      if (own.some(({ x, y }) => Math.hypot(x - from.x, y - from.y) < REPEAT_PX)) return;
      const delay = day.delay(points[index].call);
      const length = measure(`${train.number} ${lateness(delay)}`.trim());
      const seat = seatAlong(pixels, index, length);
      if (!seat || seat.x + length / 2 > width || seat.y < EDGE_PX || seat.y > height) return;
      if (room.claim(seat.x, seat.y, seat.angle, length)) own.push({ ...seat, stroke, delay });
    });
  }
  return [...placed.values()].flat();
}

/**
 * The middle of a label that starts at one point of a line and lies just above it.
 * @param {{x: number, y: number}[]} pixels @param {number} first @param {number} length
 */
function seatAlong(pixels, first, length) {
  const from = pixels[first];
  const last = pixels.findIndex(
    ({ x, y }, index) => index > first && Math.hypot(x - from.x, y - from.y) >= length,
  );
  if (last < 0) return null;
  const angle = Math.atan2(pixels[last].y - from.y, pixels[last].x - from.x);
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  const bends = pixels
    .slice(first, last)
    .map(({ x, y }) => (x - from.x) * sin - (y - from.y) * cos);
  if (bends.some((bend) => Math.abs(bend) > BEND_PX)) return null;
  const [along, above] = [length / 2 + 4, LIFT_PX + Math.max(...bends)];
  return { x: from.x + along * cos + above * sin, y: from.y + along * sin - above * cos, angle };
}
