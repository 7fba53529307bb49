/**
 * Rows of bars against time: workings, duties or tracks. A forecast is a box, and its plan a line
 * under it. Times are instants. The chart follows the present until it is moved.
 */

import { button, el, show } from "../support/dom.js";
import { clock, HOUR, MINUTE, timeOfDay } from "../support/time.js";
import { say } from "../support/words.js";
import { labelsFor } from "./bar-labels.js";

/**
 * @typedef {object} TimeBar
 * @property {string} key unique in its row
 * @property {string} label
 * @property {string} title all about it, for the pointer and for screen readers
 * @property {number} since
 * @property {number} until
 * @property {[number, number]} [planned]
 * @property {boolean} [changed]
 * @property {boolean} [warned]
 * @property {boolean} [standing] a stay or a task, rather than a movement
 * @property {boolean} [mark] a sign at a moment, for which other labels make no room
 * @property {string} [look] more classes, for the desk's own style sheet
 * @typedef {object} TimeRow
 * @property {string} key
 * @property {string} label
 * @property {boolean} [warned]
 * @property {TimeBar[]} bars
 * @property {[number, number][]} [planned] for a plan that does not match the bars one to one
 */

const SPANS = [1, 2, 4, 8, 12, 24].map((hours) => hours * HOUR);
const STEPS = [10, 15, 30, 60, 120].map((minutes) => minutes * MINUTE);
const MOST_TICKS = 12;
/** The share of the width that lies before the present. */
const BEHIND = 0.15;
/** The share of the width that a tick's label needs. */
const LABEL_SHARE = 0.045;
const NOW_LINE_MS = 1000;

export class TimeBars {
  /** @type {TimeRow[]} */
  #rows = [];
  #selected = { row: "", bar: "" };
  #span = SPANS[2];
  /** @type {number | null} the left edge, unless it follows the present */
  #fixed = null;
  #since = 0;
  #width = 0;
  #drawn = "";
  #tools = el("div", { class: "toolbar" });
  #axis = el("div", { class: "lane" });
  #body = el("div");
  #nowLine = el("i", { class: "now" });
  #options;

  /**
   * @param {HTMLElement} host
   * @param {object} options
   * @param {() => number} options.now
   * @param {(row: string, bar: string) => void} options.onSelect `bar` is "" for the row itself
   * @param {[classes: string, sign: string, name: string][]} [options.keys] more for the legend
   * @param {number} [options.hours] shown at first: 1, 2, 4, 8, 12 or 24
   * @param {(since: number, span: number, fixed: number | null) => void} [options.onDraw]
   */
  constructor(host, options) {
    this.#options = options;
    if (options.hours) this.#span = options.hours * HOUR;
    const over = el("div", { class: "over-lanes" }, this.#nowLine);
    const axis = el("div", { class: "axis", "aria-hidden": "true" }, el("span"), this.#axis);
    const paper = el("div", { class: "sheet-of-bars" }, axis, this.#body, over);
    host.classList.add("time-bars");
    host.append(this.#tools, el("div", { class: "scroll" }, paper));
    this.#body.onkeydown = (event) => this.#walk(event);
    setInterval(() => this.#draw(), NOW_LINE_MS);
    new ResizeObserver(([{ contentRect }]) => {
      this.#width = contentRect.width;
      requestAnimationFrame(() => this.#draw());
    }).observe(this.#axis);
  }

  /** @param {TimeRow[]} rows @param {string} [row] the selected one's key @param {string} [bar] likewise */
  draw(rows, row = "", bar = "") {
    this.#rows = rows;
    this.#selected = { row, bar };
    this.#drawn = "";
    this.#draw();
  }

  /** Bring the selection into view. */
  reveal() {
    const { row, bar } = this.#selected;
    const found = this.#rows.find(({ key }) => key === row)?.bars.find(({ key }) => key === bar);
    if (found && !this.#shows(found)) this.#move(found.since - this.#span / 3);
    this.#body.querySelector(".row[aria-current]")?.scrollIntoView({ block: "nearest" });
  }

  /** Show the same hours as another chart. @param {number | null} fixed @param {number} span */
  follow(fixed, span) {
    if (fixed !== this.#fixed || span !== this.#span) this.#move(fixed, span);
  }

  /** @param {number | null} since @param {number} [span] */
  #move(since, span = this.#span) {
    [this.#fixed, this.#span] = [since, span];
    this.#draw();
  }

  /** @param {Pick<TimeBar, "since" | "until" | "planned">} bar */
  #shows({ since, until, planned = [since, until] }) {
    const [first, last] = [Math.min(since, planned[0]), Math.max(until, planned[1])];
    return last > this.#since && first < this.#since + this.#span;
  }

  /** The bars are drawn only if they would differ, and the now-line always. */
  #draw() {
    const [now, span] = [this.#options.now(), this.#span];
    const creep = span / 48;
    this.#since = this.#fixed ?? Math.floor((now - BEHIND * span) / creep) * creep;
    this.#nowLine.style.left = this.#share(now - this.#since);
    const view = `${this.#since} ${span} ${this.#fixed} ${this.#width}`;
    if (view === this.#drawn) return;
    this.#drawn = view;
    const stop = this.#rows.find(({ key }) => key === this.#selected.row) ?? this.#rows[0];
    const rows = this.#rows.map((row) => this.#row(row, row === stop));
    show(this.#tools, this.#controls());
    show(this.#axis, now > 0 && this.#ticks());
    show(this.#body, rows);
    // The content security policy forbids style attributes, but not these.
    for (const parent of [this.#axis, this.#body]) {
      for (const node of parent.querySelectorAll("[data-at]")) {
        const { dataset, style } = /** @type {HTMLElement} */ (node);
        [style.left, style.width] = String(dataset.at).split(" ");
      }
    }
    this.#options.onDraw?.(this.#since, span, this.#fixed);
  }

  /** @param {number} seconds */
  #share(seconds) {
    return `${((100 * seconds) / this.#span).toFixed(2)}%`;
  }

  /** @param {number} instant */
  #pixel(instant) {
    return this.#width * Math.min(Math.max((instant - this.#since) / this.#span, 0), 1);
  }

  /** Cut at the left edge, so that a bar's label stays in view. @param {number} since @param {number} until */
  #at(since, until) {
    const from = until > this.#since ? Math.max(since, this.#since) : since;
    return `${this.#share(from - this.#since)} ${this.#share(until - from)}`;
  }

  #ticks() {
    const step = STEPS.find((each) => this.#span / each <= MOST_TICKS) ?? HOUR;
    const first = Math.floor(this.#since) - (timeOfDay(this.#since) % step) + step;
    const last = this.#since + (1 - LABEL_SHARE) * this.#span;
    return Array.from({ length: this.#span / step }, (_, n) => first + n * step).map((tick) =>
      el("span", { "data-at": this.#at(tick, tick + step) }, tick < last && clock(tick)),
    );
  }

  /** @param {TimeRow} row @param {boolean} stop whether the Tab key stops at it */
  #row({ key, label, warned, bars, planned = [] }, stop) {
    const current = key === this.#selected.row;
    const name = button([warned && "▲ ", label], () => this.#options.onSelect(key, ""), {
      class: `plain toned ${warned ? "bad" : ""}`,
      title: label,
      tabindex: stop ? 0 : -1,
    });
    const inView = bars.filter((bar) => this.#shows(bar));
    const labels = labelsFor(inView, (instant) => this.#pixel(instant));
    const shown = inView.flatMap((bar, n) => this.#bar(key, bar, labels[n]));
    const plan = planned
      .filter(([since, until]) => this.#shows({ since, until }))
      .map((times) => el("i", { class: "planned", "data-at": this.#at(...times) }));
    const attributes = { class: "row", "data-key": key, "aria-current": current && "true" };
    return el("div", attributes, name, el("div", { class: "lane" }, shown, plan));
  }

  /** @param {string} row @param {TimeBar} bar @param {{text: string, spills: boolean}} label */
  #bar(row, { key, title, since, until, planned, changed, warned, standing, look }, { text, spills }) {
    const kinds = Object.entries({ changed, warned, standing, spills }).filter(([, is]) => is);
    const current = row === this.#selected.row && key === this.#selected.bar;
    const box = button(text, () => this.#options.onSelect(row, key), {
      class: ["time-bar", ...kinds.map(([kind]) => kind), look ?? []].flat().join(" "),
      title,
      "aria-label": title,
      "aria-current": current && "true",
      tabindex: -1,
      "data-key": key,
      "data-at": this.#at(since, until),
    });
    if (!planned) return [box];
    return [box, el("i", { class: "planned", "data-key": key, "data-at": this.#at(...planned) })];
  }

  #controls() {
    const [since, span, zoom] = [this.#since, this.#span, SPANS.indexOf(this.#span)];
    /** @type {(sign: string, name: string, act: () => void) => HTMLElement} */
    const tool = (sign, name, act) => button(sign, act, { "aria-label": name, title: name });
    /** @type {(kind: string, sign: string, name: string) => HTMLElement} */
    const key = (kind, sign, name) =>
      el("span", { class: "key" }, el("i", { class: kind }, sign), name);
    return [
      key("time-bar", "", say("Forecast", "予測")),
      key("planned", "", say("Plan", "計画")),
      key("time-bar changed", "⇄", say("Changed", "運用変更")),
      key("time-bar warned", "▲", say("Warning", "警報")),
      ...(this.#options.keys ?? []).map((each) => key(...each)),
      el("span", { class: "gap" }),
      tool("←", say("Earlier", "前へ"), () => this.#move(since - span / 2)),
      tool("→", say("Later", "後へ"), () => this.#move(since + span / 2)),
      tool("−", say("Zoom out", "縮小"), () => this.#move(this.#fixed, SPANS[zoom + 1])),
      tool("+", say("Zoom in", "拡大"), () => this.#move(this.#fixed, SPANS[zoom - 1])),
      button(say("Follow now", "現在時刻に追従"), () => this.#move(null), {
        class: "ticks",
        "aria-pressed": String(this.#fixed === null),
      }),
    ];
  }

  /** Up and down go between rows, and left and right along one. @param {KeyboardEvent} event */
  #walk(event) {
    const from = /** @type {HTMLButtonElement} */ (event.target);
    const row = from.closest(".row");
    if (!row || !event.key.startsWith("Arrow")) return;
    event.preventDefault();
    const along = [...row.querySelectorAll("button")];
    const to = {
      ArrowUp: row.previousElementSibling?.querySelector("button"),
      ArrowDown: row.nextElementSibling?.querySelector("button"),
      ArrowLeft: along[along.indexOf(from) - 1],
      ArrowRight: along[along.indexOf(from) + 1],
    }[event.key];
    to?.focus();
  }
}
