/** What the desk knows and shows. Every part of the page reads it, changes it and watches it. */

import { NONE } from "./live/wire.js";
import { instantOf } from "./support/time.js";

/**
 * @import { Day } from "./live/day.js"
 * @import { Heartbeat } from "./live/wire.js"
 * @import { Corridor } from "./line/corridor.js"
 * @typedef {{day: Day, call: number}} Place a call of a day
 * @typedef {{stations: string[], since: number, until: number}} Area station ids, and instants
 * @typedef {{day: Day, before: Day, calls: number[], area?: Area}} Supposition a previewed day
 * @typedef {{tone: string, lines: string[], undo?: () => void}} Outcome
 * @typedef {"link" | "heartbeat" | "live" | "past" | "corridor" | "selection" | "spotlight" | "task"
 *   | "preview" | "outcome"} Topic
 */

/** With no news for this long the clock stops, rather than let a dead screen look alive. */
const COASTING_S = 7;

export class Desk {
  /** @type {"connecting" | "live" | "behind" | "silent" | "shut"} */
  link = "connecting";
  /** @type {Heartbeat | null} */
  heartbeat = null;
  /** @type {Day[]} the open days, oldest first */
  live = [];
  /** @type {{at: number, days: Day[]} | null} the moment looked back at */
  past = null;
  /** @type {Corridor | null} */
  corridor = null;
  /** @type {{dayId: number, call: number} | null} */
  selection = null;
  /** @type {{instant: number, stations: string[]} | null} what the diagram was last asked to show */
  spotlight = null;
  /** @type {HTMLElement | null} the form that is being filled in */
  task = null;
  /** @type {Supposition | null} */
  preview = null;
  /** @type {Outcome | null} what came of the last action */
  outcome = null;

  #heardAt = 0;
  #rights;
  /** @type {Set<string>} */
  #changed = new Set();
  /** @type {Set<{topics: Topic[], react: () => void}>} */
  #watchers = new Set();

  /** @param {string[]} rights */
  constructor(rights) {
    this.#rights = rights;
  }

  /** The days on screen. */
  get days() {
    return this.past?.days ?? this.live;
  }

  /** @returns {Place | null} */
  get selected() {
    const day = this.days.find(({ id }) => id === this.selection?.dayId);
    const call = this.selection?.call ?? Infinity;
    return day && call < day.state.length ? { day, call } : null;
  }

  /** The moment on screen. */
  get now() {
    return this.past?.at ?? this.present;
  }

  /** What the railway's clock shows. */
  get present() {
    if (!this.heartbeat) return 0;
    const { instant, speed } = this.heartbeat.clock;
    return instantOf(instant) + speed * Math.min(this.silence, COASTING_S);
  }

  /** Real seconds since the last heartbeat. */
  get silence() {
    return (performance.now() - this.#heardAt) / 1000;
  }

  /** @param {"report" | "dispatch" | "simulate"} right */
  has(right) {
    return this.#rights.includes(right);
  }

  /** Nothing can be changed from the past. @param {"report" | "dispatch" | "simulate"} right */
  may(right) {
    return this.has(right) && !this.past && this.link !== "shut";
  }

  /** @param {Partial<Pick<Desk, Topic>>} changes */
  set(changes) {
    for (const [topic, value] of Object.entries(changes)) {
      if (this[/** @type {Topic} */ (topic)] === value) continue;
      if (!this.#changed.size) queueMicrotask(() => this.#announce());
      this.#changed.add(topic);
    }
    Object.assign(this, changes);
  }

  /**
   * Call `react` now, and once after each batch of changes to these.
   * @param {Topic[]} topics @param {() => void} react
   * @returns {() => void} stops it
   */
  watch(topics, react) {
    const watcher = { topics, react };
    this.#watchers.add(watcher);
    react();
    return () => this.#watchers.delete(watcher);
  }

  /** @param {Heartbeat} heartbeat */
  hear(heartbeat) {
    this.#heardAt = performance.now();
    this.set({ heartbeat });
  }

  /** @param {Day[]} live */
  follow(live) {
    const known = this.live;
    if (live.length === known.length && live.every((day, index) => day === known[index])) return;
    this.set({ live });
    if (known.length && !known.some((day) => live.some(({ id }) => id === day.id))) {
      // After a reset, nothing that was begun on the old day means anything.
      this.set({ past: null, selection: null, task: null, preview: null, outcome: null });
    }
  }

  /**
   * Resolves once a day's forecast includes a revision, or has had time enough to.
   * @param {number} dayId @param {number} revision
   */
  async reach(dayId, revision) {
    let stop = () => {};
    await new Promise((done) => {
      const behind = () => this.live.some((day) => day.id === dayId && day.revision < revision);
      stop = this.watch(["live"], () => behind() || done(null));
      setTimeout(done, COASTING_S * 1000);
    });
    stop();
  }

  /** Open a form in the side panel, or close it with null. @param {HTMLElement | null} task */
  begin(task) {
    this.set({ task, preview: null, outcome: null });
  }

  /** @param {Place | null} place */
  select(place) {
    this.set({ selection: place && { dayId: place.day.id, call: place.call } });
    this.begin(null);
  }

  /** Select a call, and bring it into view on the diagram. @param {Place} place */
  reveal({ day, call }) {
    const neighbour = call < day.trainOf(call).last_call ? call + 1 : call - 1;
    const stations = [day.station(call).id, day.station(neighbour).id];
    this.select({ day, call });
    // A train that waits here is shown where its wait begins, or now, rather than where it ends.
    const reached = day.arrival[call] === NONE ? Infinity : day.start + day.arrival[call];
    const instant = Math.min(day.instant(call), Math.max(reached, this.now));
    this.set({ spotlight: { instant, stations } });
  }

  #announce() {
    const changed = this.#changed;
    this.#changed = new Set();
    for (const { topics, react } of this.#watchers) {
      // Each on its own, so that a fault in one panel cannot freeze the others.
      if (topics.some((topic) => changed.has(topic))) queueMicrotask(react);
    }
  }
}
