/** Keeps one open day current: a snapshot, then numbered changes, and a snapshot again after a gap. */

import { failure, get } from "../../controlroom/live/api.js";
import { Day } from "./day.js";

/** @import { Change, OpenDay, Snapshot, Timetable } from "./wire.js" */

const HEARTBEATS_TO_CATCH_UP = 5;

export class Follower {
  /** @type {Day | null} */
  day = null;
  /** @type {Timetable | undefined} */
  #timetable;
  /** @type {Change[]} */
  #waiting = [];
  #loading = false;
  #lag = 0;
  #open;
  #onChange;

  /** @param {OpenDay} open @param {() => void} onChange */
  constructor(open, onChange) {
    this.#open = open;
    this.#onChange = onChange;
  }

  /** Whether the forecast on screen has stayed older than the log. */
  get behind() {
    return this.#lag >= HEARTBEATS_TO_CATCH_UP;
  }

  /** @param {OpenDay} open */
  hear(open) {
    // A heartbeat may overtake its change, so the day is held only to the one before.
    const { number, revision } = this.#open;
    const missed = !this.day || this.day.number < number;
    this.#lag = this.day && (missed || this.day.revision < revision) ? this.#lag + 1 : 0;
    this.#open = open;
    if (missed) this.#load();
  }

  /** @param {Change} change */
  receive(change) {
    this.#waiting.push(change);
    if (!this.#loading) this.#catchUp();
  }

  #catchUp() {
    for (const change of this.#waiting.splice(0)) {
      if (this.day && change.number === this.day.number + 1) this.day = this.day.after(change);
      else if (!this.day || change.number > this.day.number) this.#load();
    }
    this.#onChange();
  }

  async #load() {
    if (this.#loading) return;
    this.#loading = true;
    const path = `days/${this.#open.date}/`;
    try {
      const timetable = (this.#timetable ??= await get(`${path}timetable/`));
      /** @type {Snapshot} */
      const snapshot = await get(`${path}forecast/`);
      if (snapshot.day !== this.#open.id) return; // reset meanwhile: a new follower takes over
      this.day = new Day(this.#open, timetable, snapshot);
    } catch (error) {
      failure(error); // the next heartbeat tries again
      return;
    } finally {
      this.#loading = false;
    }
    this.#catchUp();
  }
}
