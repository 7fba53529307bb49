/** What the desk knows and shows. Every part of the page reads it, changes it and watches it. */

import { LiveDesk } from "../controlroom/live/desk.js";
import { NONE } from "./live/wire.js";

/**
 * @import { Day } from "./live/day.js"
 * @import { Corridor } from "./line/corridor.js"
 * @typedef {{day: Day, call: number}} Place a call of a day
 * @typedef {{stations: string[], since: number, until: number}} Area station ids, and instants
 * @typedef {{day: Day, before: Day, calls: number[], area?: Area}} Supposition a previewed day
 * @typedef {{tone: string, lines: string[], undo?: () => void}} Outcome
 */

const PATIENCE_MS = 7000;

export class Desk extends LiveDesk {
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
  /** @type {Map<number, import("../passengers/wire.js").Passengers> | null} by day, while shown */
  crowding = null;
  /** Resolves once this desk's last order is on screen. Acting sooner would conflict with it. */
  caughtUp = Promise.resolve();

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

  /** A bulletin is of the present only. Its warnings lead, or a blockage's would bury them. @param {Day} day */
  warningsOf(day) {
    const bulletins = this.past ? [] : this.bulletins.filter((each) => each.day === day.id);
    return [...bulletins, day.parts].flatMap(({ warnings }) => warnings);
  }

  /** The indexes of the trains that a warning names. @param {Day} day */
  warnedTrains(day) {
    return new Set(this.warningsOf(day).flatMap(({ trains }) => trains));
  }

  /** Nothing can be changed from the past. @param {string} right */
  may(right) {
    return super.may(right) && !this.past;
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
      setTimeout(done, PATIENCE_MS);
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
}
