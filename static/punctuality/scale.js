/** The colour scale: a few bins, so that a diagram needs only a few traces. */

import { el } from "../controlroom/support/dom.js";
import { say } from "../controlroom/support/words.js";
import { figure } from "./words.js";

/** @typedef {{color: string, width: number, dash?: string}} Pen */

const DELAYS = [30, 60, 120, 180, 300];
const ROUND = [0.1, 1, 10, 100, 1e3, 1e4, 1e5].flatMap((power) => [power, 2 * power, 5 * power]);
/** The share of the scores above zero that may lie far beyond the top bin's start. */
const OUTLIERS = 0.001;

const style = getComputedStyle(document.documentElement);
/** @type {Pen[]} */
const PENS = [0.8, 1.3, 1.7, 2.1, 2.6, 3.2].map((width, bin) => {
  return { color: style.getPropertyValue(`--bin-${bin}`).trim(), width };
});
/** @type {Pen} */
const RARE = { ...PENS[0], width: 1.2, dash: "2px,3px" };

/** @param {Pen} pen @param {string} words */
export const key = ({ color, width, dash }, words) => [
  el("i", { style: `border-top: ${Math.ceil(width)}px ${dash ? "dotted" : "solid"} ${color}` }),
  words,
];

export class Scale {
  /** @param {import("./period.js").Period[]} periods that share it */
  constructor(periods) {
    const scored = periods.flatMap(({ values, scores }) =>
      values.filter((value, point) => value > 0 && !scores.rare[point]),
    );
    const sorted = Float64Array.from(scored).sort();
    const top = sorted[Math.floor(sorted.length * (1 - OUTLIERS))] ?? 0;
    const steps = ROUND.filter((step) => step >= (periods[0]?.average === "mean" ? 0.1 : 0.5));
    const reached = steps.filter((step, n) => !n || step <= top);
    this.edges = periods[0]?.by === "delay" ? DELAYS : reached.slice(1 - PENS.length);
    // Low scores have few bins, which still span the pens.
    const stride = (PENS.length - 2) / Math.max(1, this.edges.length - 1);
    /** By bin. The last is for rare points. */
    this.pens = [PENS[0], ...this.edges.map((_, n) => PENS[1 + Math.round(n * stride)]), RARE];
  }

  /** @param {import("./period.js").Period} period @returns {number[]} each point's pen */
  bins({ values, scores }) {
    return values.map((value, point) =>
      scores.rare[point] ? this.pens.length - 1 : this.edges.findLastIndex((edge) => value >= edge) + 1,
    );
  }

  legend() {
    const names = [
      `< ${figure(this.edges[0])}`,
      ...this.edges.map((edge) => `≥ ${figure(edge)}`),
      say("rarely recorded", "実績僅少"),
    ];
    return this.pens.map((pen, bin) => el("li", {}, key(pen, names[bin])));
  }
}
