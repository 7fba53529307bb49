/** A time-distance chart that can be dragged, zoomed and pointed at. */

import { el, show } from "../controlroom/support/dom.js";
import { Plotly } from "../controlroom/support/plotly.js";
import { HOUR, MINUTE } from "../controlroom/support/time.js";
import { say } from "../controlroom/support/words.js";
import { CONFIG } from "../traffic/diagram/figure.js";
import { COLOURS, FONT } from "../traffic/support/colours.js";
import { hourAndMinute } from "./words.js";

/**
 * @import { Row } from "./corridor.js"
 * @typedef {[since: number, until: number]} Range
 * @typedef {{x: number, y: number, index: number}} Spot
 * @typedef {object} Subject
 * @property {Row[]} rows
 * @property {(range: Range, secondsPerPixel: number) => object[]} traces
 * @property {Spot[]} spots of two in one place, the first is pointed at
 * @property {(index: number) => string[]} describe
 */

const MARGIN = { l: 112, r: 8, t: 20, b: 4 };
const [REACH_PX, ROW_PX, TICK_PX, NAME_PX, DRAG_PX] = [14, 11, 56, MARGIN.l - 8, 4];
const TICK_STEPS = [1, 2, 5, 10, 15, 30, 60, 120, 180].map((minutes) => minutes * MINUTE);
const [NARROWEST, WIDEST] = [5 * MINUTE, 36 * HOUR];
const ruler = /** @type {CanvasRenderingContext2D} */ (el("canvas").getContext("2d"));
ruler.font = `11px ${FONT}`;

/** @param {Range} range @param {number} factor @param {number} [share] of the width, at the time that stays put @returns {Range} */
export function zoomed([since, until], factor, share = 0.5) {
  const width = Math.min(WIDEST, Math.max(NARROWEST, (until - since) * factor));
  const start = since + (until - since - width) * share;
  return [start, start + width];
}

export class Chart {
  /** @type {Subject | null} */
  #subject = null;
  /** @type {Range} */
  #range = [0, HOUR];
  /** @type {Spot | undefined} */
  #marked;
  #plot = el("div");
  #ring = el("div", { class: "ring", hidden: true });
  #tip = el("div", { class: "tip", hidden: true });
  #frame = 0;
  #listening = false;
  #host;
  #onMove;

  /** @param {HTMLElement} host @param {(range: Range) => void} onMove @param {(index: number) => void} [onPick] */
  constructor(host, onMove, onPick) {
    this.#host = host;
    this.#onMove = onMove;
    Object.assign(host, { className: "chart", role: "group", tabIndex: 0 });
    host.ariaDescription = say("← and → pan, + and − zoom.", "←→で移動、+−で拡大・縮小します。");
    host.append(this.#plot, this.#ring, this.#tip);
    new ResizeObserver(() => this.#soon()).observe(host);
    host.onkeydown = (event) => this.#key(event);
    host.onpointermove = (event) => this.#hover(event);
    host.onpointerleave = () => (this.#tip.hidden = true);
    host.onwheel = (event) => {
      event.preventDefault();
      const share = (event.clientX - host.getBoundingClientRect().left - MARGIN.l) / this.#width;
      onMove(zoomed(this.#range, 1.25 ** Math.sign(event.deltaY), Math.max(0, share)));
    };
    // Plotly covers the page while a button is down, so the release comes to the window.
    host.onpointerdown = (down) => {
      /** @param {PointerEvent} up */
      const release = (up) => {
        const still = Math.hypot(up.clientX - down.clientX, up.clientY - down.clientY) < DRAG_PX;
        const spot = still && !down.button && this.#nearest(down);
        if (spot) onPick?.(spot.index);
      };
      addEventListener("pointerup", release, { once: true });
    };
  }

  /** @param {Subject | null} subject @param {Range} range @param {Spot} [marked] */
  draw(subject, range, marked) {
    this.#subject = subject;
    this.#range = range;
    this.#marked = marked;
    this.#soon();
  }

  get #width() {
    return this.#host.clientWidth - MARGIN.l - MARGIN.r;
  }

  #soon() {
    cancelAnimationFrame(this.#frame);
    this.#frame = requestAnimationFrame(() => this.#paint());
  }

  /** @param {Row[]} rows */
  #projection(rows) {
    const [since, until] = this.#range;
    const [first, last] = [rows[0].y, rows[rows.length - 1].y];
    const pad = (last - first) * 0.03 || 1;
    const across = this.#width / (until - since);
    const down = (this.#host.clientHeight - MARGIN.t - MARGIN.b) / (last - first + 2 * pad);
    return {
      heights: [last + pad, first - pad],
      left: (/** @type {number} */ x) => MARGIN.l + (x - since) * across,
      top: (/** @type {number} */ y) => MARGIN.t + (y - first + pad) * down,
    };
  }

  #paint() {
    const [subject, [since, until]] = [this.#subject, this.#range];
    this.#plot.hidden = !subject;
    this.#ring.hidden = this.#tip.hidden = true;
    if (!subject || this.#width <= 0 || this.#host.clientHeight < 40) return;
    const { heights, left, top } = this.#projection(subject.rows);
    const secondsPerPixel = (until - since) / this.#width;
    const step = TICK_STEPS.find((seconds) => seconds >= TICK_PX * secondsPerPixel) ?? 6 * HOUR;
    const times = [];
    for (let time = Math.ceil(Math.max(0, since) / step) * step; time <= until; time += step) times.push(time);
    let above = -Infinity;
    const names = subject.rows.map(({ name, y }) => {
      if (top(y) - above < ROW_PX) return "";
      above = top(y);
      return label(name);
    });
    const axis = { type: "linear", zeroline: false, automargin: false, gridcolor: COLOURS.grid };
    const layout = {
      width: this.#host.clientWidth,
      height: this.#host.clientHeight,
      margin: MARGIN,
      paper_bgcolor: "rgba(0,0,0,0)",
      plot_bgcolor: COLOURS.paper,
      font: { family: FONT, size: 11, color: COLOURS.muted },
      showlegend: false,
      hovermode: false,
      dragmode: "pan",
      xaxis: { ...axis, range: [since, until], side: "top", tickangle: 0, tickvals: times, ticktext: times.map(hourAndMinute) },
      yaxis: { ...axis, range: heights, fixedrange: true, ticklabelstandoff: 3, tickvals: subject.rows.map(({ y }) => y), ticktext: names },
    };
    // Some is drawn beyond each edge, for a drag to bring in.
    const traces = subject.traces(zoomed(this.#range, 2), secondsPerPixel);
    Plotly.react(this.#plot, [{ x: [], y: [] }, ...traces], layout, CONFIG);
    this.#listen();
    const marked = this.#marked;
    if (!marked || marked.x < since || marked.x > until) return;
    Object.assign(this.#ring.style, { left: `${left(marked.x)}px`, top: `${top(marked.y)}px` });
    this.#ring.hidden = false;
  }

  /** Plotly gives the element its events when it first draws. */
  #listen() {
    if (this.#listening) return;
    this.#listening = true;
    const plot = /** @type {any} */ (this.#plot);
    plot.on("plotly_relayouting", () => (this.#ring.hidden = this.#tip.hidden = true));
    plot.on("plotly_relayout", () => this.#onMove([plot.layout.xaxis.range[0], plot.layout.xaxis.range[1]]));
  }

  /** @param {KeyboardEvent} event */
  #key(event) {
    const [since, until] = this.#range;
    const shift = { ArrowLeft: -0.25, ArrowRight: 0.25 }[event.key];
    const factor = { "+": 0.5, "=": 0.5, "-": 2 }[event.key];
    if (event.ctrlKey || event.metaKey || event.altKey || !(shift || factor)) return;
    event.preventDefault();
    const by = (until - since) * (shift ?? 0);
    this.#onMove(zoomed([since + by, until + by], factor ?? 1));
  }

  /** @param {PointerEvent} event */
  #nearest({ clientX, clientY }) {
    const box = this.#host.getBoundingClientRect();
    if (!this.#subject || clientX - box.left < MARGIN.l) return null;
    const { left, top } = this.#projection(this.#subject.rows);
    let [best, reach] = [/** @type {Spot | null} */ (null), REACH_PX];
    for (const spot of this.#subject.spots) {
      const away = Math.hypot(box.left + left(spot.x) - clientX, box.top + top(spot.y) - clientY);
      if (away < reach) [best, reach] = [spot, away];
    }
    return best;
  }

  /** @param {PointerEvent} event */
  #hover(event) {
    const spot = event.buttons ? null : this.#nearest(event);
    this.#tip.hidden = !spot;
    if (!spot || !this.#subject) return;
    const [title, ...lines] = this.#subject.describe(spot.index);
    show(this.#tip, el("strong", {}, title), lines.map((line) => el("p", {}, line)));
    const box = this.#host.getBoundingClientRect();
    /** @type {(at: number, size: number, room: number) => string} */
    const beside = (at, size, room) => `${Math.max(0, at + size + 14 > room ? at - size - 14 : at + 14)}px`;
    this.#tip.style.left = beside(event.clientX - box.left, this.#tip.offsetWidth, box.width);
    this.#tip.style.top = beside(event.clientY - box.top, this.#tip.offsetHeight, box.height);
  }
}

/** Cut to fit the margin, and escaped, since Plotly reads labels as markup. @param {string} name */
function label(name) {
  const letters = [...name].slice(0, 40);
  let shown = name;
  while (ruler.measureText(shown).width > NAME_PX && letters.pop()) shown = `${letters.join("")}…`;
  return shown.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
}
