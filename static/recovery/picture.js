/** One plan as a still train diagram, drawn by the dispatcher's diagram's own code. */

import { el } from "../controlroom/support/dom.js";
import { Plotly } from "../controlroom/support/plotly.js";
import { LATE } from "../controlroom/support/time.js";
import { AXIS_PX, CONFIG, layout, traces } from "../traffic/diagram/figure.js";
import { Overlay } from "../traffic/diagram/overlay.js";
import { Projection } from "../traffic/diagram/projection.js";
import { composeScene } from "../traffic/diagram/scene.js";

/**
 * @typedef {object} Subject
 * @property {import("../traffic/live/day.js").Day} day
 * @property {import("../traffic/line/corridor.js").Corridor} corridor
 * @property {number} since
 * @property {number} until
 * @property {number[]} [warned] trains' indexes
 * @property {number | null} [call] whose train is picked out
 */

export class Picture {
  #plot = el("div");
  #canvas = el("canvas");
  /** @type {unknown[]} */
  #drawn = [];
  #host;
  #overlay;

  /** @param {HTMLElement} host @param {boolean} detailed with words, and the timetable's lines */
  constructor(host, detailed) {
    this.#host = el("div", { class: "picture" }, this.#plot, detailed && this.#canvas);
    this.#overlay = detailed ? new Overlay(this.#canvas) : null;
    host.append(this.#host);
  }

  /** @param {Subject | null} subject */
  draw(subject) {
    this.#host.hidden = !subject;
    const { clientWidth: width, clientHeight } = this.#host;
    if (!subject || !width || clientHeight <= AXIS_PX) return;
    const { day, corridor, since, until, warned, call = null } = subject;
    const inputs = [day, corridor, since, until, call, width, clientHeight];
    if (inputs.every((each, index) => each === this.#drawn[index])) return;
    this.#drawn = inputs;

    const source = { days: [day], preview: null, crowding: null, warnedTrains: () => new Set(warned) };
    const scene = composeScene(source, corridor, [since, until]);
    // At the edge of a short stretch every train would have one.
    scene.marks = scene.marks.filter(({ kind }) => kind !== "away");
    if (!this.#overlay) {
      // At this size only what has gone wrong can be told apart.
      /** @param {import("../traffic/diagram/strokes.js").Stroke} stroke */
      const late = ({ points }) => points.some((point) => day.delay(point.call) >= LATE);
      scene.lines = scene.lines.filter(
        (line) => line.kind === "cancelled" || (line.kind !== "plan" && late(line)),
      );
      scene.marks = [];
    }
    const size = { width, height: clientHeight - AXIS_PX };
    const projection = new Projection([since, until], corridor.height, size);
    const data = traces(scene, projection.secondsPerPixel);
    Plotly.react(this.#plot, data, layout(scene, projection), { ...CONFIG, staticPlot: true });
    this.#overlay?.draw(scene, projection, call === null ? null : { day, call }, null);
  }
}
