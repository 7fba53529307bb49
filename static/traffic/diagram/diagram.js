/** The train diagram: decides when to draw, and draws. */

import { part, show } from "../../controlroom/support/dom.js";
import { Plotly } from "../../controlroom/support/plotly.js";
import { exactClock } from "../../controlroom/support/time.js";
import { AXIS_PX, CONFIG, layout, traces } from "./figure.js";
import { Overlay } from "./overlay.js";
import { Projection } from "./projection.js";
import { composeScene } from "./scene.js";
import { View } from "./view.js";

/** @import { Desk, Place } from "../state.js" */

/** How much is drawn beyond each edge, as a share of the width, for a drag to bring in. */
const OVERSCAN = 0.6;
/** Likewise while the pointer is elsewhere, so that no drag can begin. */
const MARGIN = 0.05;
const NOW_LINE_MS = 250;
/** While following, the now-line creeps this far before the paper is moved under it. */
const CREEP_PX = 6;

export class Diagram {
  /** @type {import("./scene.js").Scene | null} */
  scene = null;
  /** @type {Projection | null} what is on screen, which lags the view until the next draw */
  projection = null;
  plot = part("plot");
  #overlay = new Overlay(/** @type {HTMLCanvasElement} */ (part("overlay")));
  /** @type {Place | null} */
  #hovered = null;
  #held = false;
  #pointed = false;
  #beyond = MARGIN;
  #owed = false;
  #frame = 0;
  #warned = "";
  #desk;

  /** @param {Desk} desk */
  constructor(desk) {
    this.#desk = desk;
    this.view = new View(
      () => desk.now,
      () => this.#request(),
    );
    desk.watch(["live"], () => desk.past || this.#request());
    desk.watch(["past", "corridor", "crowding"], () => this.#request());
    // A confirmed preview stays until its forecast comes, or the old lines would flash between them.
    desk.watch(["preview"], () => desk.caughtUp.then(() => this.#request()));
    desk.watch(["bulletins"], () => this.#warnedNow() === this.#warned || this.#request());
    desk.watch(["selection"], () => this.#annotate());
    desk.watch(["spotlight"], () => desk.spotlight && this.view.bringIn(desk.spotlight.instant));
    new ResizeObserver(() => this.#request()).observe(part("diagram"));
    this.plot.addEventListener("pointerenter", () => {
      this.#pointed = true;
      if (this.#beyond < OVERSCAN) this.#request();
    });
    this.plot.addEventListener("pointerleave", () => (this.#pointed = this.#held));
    setInterval(() => this.#tick(), NOW_LINE_MS);
  }

  /** Updates wait while the paper is held, since a redraw would snatch it back. @param {boolean} held */
  hold(held) {
    this.#held = held;
    if (this.#owed) this.#request();
  }

  /** Keep the overlay with the paper as Plotly slides it. @param {[number, number]} range */
  slide(range) {
    if (!this.scene || !this.projection) return;
    this.projection = new Projection(range, this.scene.corridor.height, this.projection);
    this.#annotate();
  }

  /** @param {Place | null} place */
  hover(place) {
    const trainAt = (/** @type {Place | null} */ at) => at?.day.trainOf(at.call);
    const same = trainAt(place) === trainAt(this.#hovered);
    this.#hovered = place;
    if (!same) this.#annotate();
  }

  /** Most bulletins change no train's colour, and a redraw is dear. */
  #warnedNow() {
    return this.#desk.days.map((day) => [...this.#desk.warnedTrains(day)]).join(" ");
  }

  #request() {
    this.#owed = true;
    cancelAnimationFrame(this.#frame);
    this.#frame = requestAnimationFrame(() => this.#held || this.#draw());
  }

  #draw() {
    const { corridor } = this.#desk;
    const { clientWidth: width, clientHeight } = part("diagram");
    if (!corridor || !width) return;
    this.#owed = false;
    this.#warned = this.#warnedNow();
    const [since, until] = this.view.range;
    this.#beyond = this.#pointed ? OVERSCAN : MARGIN;
    const beyond = this.#beyond * (until - since);
    const size = { width, height: clientHeight - AXIS_PX };
    const projection = (this.projection = new Projection([since, until], corridor.height, size));
    const scene = (this.scene = composeScene(this.#desk, corridor, [
      since - beyond,
      until + beyond,
    ]));
    Plotly.react(
      this.plot,
      traces(scene, projection.secondsPerPixel),
      layout(scene, projection),
      CONFIG,
    );
    this.#annotate();
    this.plot.dispatchEvent(new Event("drawn"));
  }

  #annotate() {
    if (!this.scene || !this.projection) return;
    this.#overlay.draw(this.scene, this.projection, this.#desk.selected, this.#hovered);
    this.#moveNowLine(this.projection);
  }

  #tick() {
    if (!this.projection) return;
    this.#moveNowLine(this.projection);
    const crept = Math.abs(this.projection.x(this.view.range[0]));
    if (this.view.following && crept > CREEP_PX) this.#request();
  }

  /** @param {Projection} projection */
  #moveNowLine(projection) {
    const { now } = this.#desk;
    const line = part("now-line");
    line.hidden = false;
    line.style.translate = `${Math.round(projection.x(now))}px`;
    show(part("now-time"), exactClock(now));
  }
}
