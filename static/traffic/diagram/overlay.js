/** The canvas over the plot: words, and whatever must follow the pointer without a redraw. */

import { lateness, toneOf } from "../../controlroom/support/time.js";
import { COLOURS, FONT, lettering } from "../support/colours.js";
import { boxColour, trainColour } from "./figure.js";
import { placeNumbers, Room } from "./numbers.js";

/**
 * @import { Place } from "../state.js"
 * @import { Projection } from "./projection.js"
 * @import { Box, Scene } from "./scene.js"
 * @import { Stroke } from "./strokes.js"
 */

/** Zoomed out further than this, lines are too close for a number to belong to one of them. */
const NUMBERED_SECONDS_PER_PX = 20;
/** More complaints than this in words would hide the trains. */
const WORDED = 8;

export class Overlay {
  #pen;
  /** @type {Map<string, number>} */
  #widths = new Map();

  /** @param {HTMLCanvasElement} canvas */
  constructor(canvas) {
    this.#pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  }

  /** @param {Scene} scene @param {Projection} projection @param {Place | null} selected @param {Place | null} hovered */
  draw({ strokes, boxes, complaints }, projection, selected, hovered) {
    this.#clear(projection);
    const chosen = strokesOf(strokes, selected);
    const pointed = strokesOf(strokes, hovered);
    this.#highlight(pointed, projection, 0.2);
    this.#highlight(chosen, projection, 0.35);
    if (selected) this.#ring(chosen, selected.call, projection);

    const room = new Room();
    for (const box of boxes) this.#box(box, projection, room);
    const ofChosen = complaints.filter(({ day, call }) =>
      chosen.some((stroke) => stroke.day === day && stroke.train === day.trainOf(call)),
    );
    this.#complaints(ofChosen.length ? ofChosen : complaints, projection, room);
    const all = projection.secondsPerPixel <= NUMBERED_SECONDS_PER_PX;
    const previewed = strokes.filter(({ kind }) => kind === "preview");
    const numbered = all ? [...previewed, ...chosen, ...strokes] : [...chosen, ...pointed];
    for (const label of placeNumbers(numbered, projection, room, (text) => this.#measure(text))) {
      this.#number(label, label.stroke.kind === "preview" || chosen.includes(label.stroke));
    }
  }

  /** @param {Projection} projection */
  #clear({ width, height }) {
    const pen = this.#pen;
    const [across, down] = [width, height].map((length) => Math.round(length * devicePixelRatio));
    if (pen.canvas.width !== across || pen.canvas.height !== down) {
      Object.assign(pen.canvas, { width: across, height: down });
    }
    pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    pen.clearRect(0, 0, width, height);
    pen.font = `11px ${FONT}`;
    pen.textBaseline = "middle";
    pen.lineJoin = "round";
  }

  /** @param {Stroke[]} strokes @param {Projection} projection @param {number} glow */
  #highlight(strokes, projection, glow) {
    const pen = this.#pen;
    for (const { kind, points, warned } of strokes) {
      pen.beginPath();
      for (const { x, y } of points) pen.lineTo(projection.x(x), projection.y(y));
      if (kind !== "plan") this.#trace(COLOURS.accent, 9, glow);
      if (kind === "plan") this.#trace(COLOURS.text, 1.5, 1, [2, 3]);
      if (kind === "actual" || kind === "forecast") {
        this.#trace(warned ? COLOURS.bad : COLOURS.text, kind === "actual" ? 2.6 : 1.4, 1);
      }
    }
  }

  /** @param {Stroke[]} strokes @param {number} call @param {Projection} projection */
  #ring(strokes, call, projection) {
    const point = strokes
      .filter(({ kind }) => kind !== "plan" && kind !== "turn")
      .flatMap(({ points }) => points)
      .findLast((each) => each.call === call);
    if (!point) return;
    this.#pen.beginPath();
    this.#pen.arc(projection.x(point.x), projection.y(point.y), 7, 0, 2 * Math.PI);
    this.#trace(COLOURS.text, 2, 1);
  }

  /** @param {Box} box @param {Projection} projection @param {Room} room */
  #box({ kind, label, since, until, top, bottom }, projection, room) {
    const [left, right] = [projection.x(since), projection.x(until)];
    if (right < 0 || left > projection.width) return;
    const pen = this.#pen;
    pen.beginPath();
    pen.rect(left, projection.y(top), right - left, projection.y(bottom - top));
    this.#trace(boxColour(kind), 1, 1, kind === "preview" ? [5, 3] : []);
    const length = this.#measure(label);
    const [x, y] = [Math.max(left, 0) + 6, projection.y((top + bottom) / 2)];
    const line = [y, y + 14, y - 14].find((at) => room.claim(x + length / 2, at, 0, length));
    if (line !== undefined) this.#write(label, x, line, COLOURS.text);
  }

  /** @param {import("./crowding.js").Complaint[]} complaints @param {Projection} projection @param {Room} room */
  #complaints(complaints, projection, room) {
    let written = 0;
    for (const { x, y, words } of complaints) {
      const [at, length] = [projection.x(x), this.#measure(words)];
      if (at < 0 || at > projection.width) continue;
      const left = at + 9 + length > projection.width ? at - 9 - length : at + 9;
      const line = Math.max(7, Math.min(projection.y(y), projection.height - 7));
      if (!room.claim(left + length / 2, line, 0, length)) continue;
      this.#write(words, left, line, COLOURS.complaint);
      if (++written === WORDED) return;
    }
  }

  /** @param {import("./numbers.js").Label} label @param {boolean} bright */
  #number({ x, y, angle, delay, stroke }, bright) {
    const { kind, train } = stroke;
    const pen = this.#pen;
    const running = kind === "actual" || kind === "forecast";
    const colour = running ? lettering(trainColour(stroke)) : COLOURS.muted;
    const left = -this.#measure(`${train.number} ${lateness(delay)}`.trim()) / 2;
    pen.save();
    pen.translate(x, y);
    pen.rotate(angle);
    this.#write(train.number, left, 0, bright ? COLOURS.text : colour);
    const after = left + this.#measure(`${train.number} `);
    this.#write(lateness(delay), after, 0, COLOURS[toneOf(delay) || "muted"]);
    pen.restore();
  }

  /** Words with a margin of paper, so that lines do not run through them. @param {string} text @param {number} x @param {number} y @param {string} colour */
  #write(text, x, y, colour) {
    Object.assign(this.#pen, { strokeStyle: COLOURS.paper, fillStyle: colour, lineWidth: 5 });
    this.#pen.strokeText(text, x, y);
    this.#pen.fillText(text, x, y);
  }

  /** @param {string} colour @param {number} width @param {number} opacity @param {number[]} [dash] */
  #trace(colour, width, opacity, dash = []) {
    const pen = this.#pen;
    pen.save();
    Object.assign(pen, { strokeStyle: colour, lineWidth: width, globalAlpha: opacity });
    pen.setLineDash(dash);
    pen.stroke();
    pen.restore();
  }

  /** @param {string} text */
  #measure(text) {
    const width = this.#widths.get(text) ?? this.#pen.measureText(text).width;
    this.#widths.set(text, width);
    return width;
  }
}

/** @param {Stroke[]} strokes @param {Place | null} place */
function strokesOf(strokes, place) {
  if (!place) return [];
  const first = place.day.trainOf(place.call).first_call;
  return strokes.filter(
    ({ kind, day, train }) =>
      kind !== "preview" && day.id === place.day.id && train.first_call === first,
  );
}
