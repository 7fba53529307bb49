/** What the station desk shows, kept current. */

import { failure, get } from "../../controlroom/live/api.js";
import { DayDesk } from "../../controlroom/live/day-desk.js";
import { Refetch } from "../../controlroom/live/refetch.js";
import { exactClock } from "../../controlroom/support/time.js";

/** @import { Arrangement, Movement, Replanned, StationRow, View } from "../wire.js" */

const REFETCH_MS = 5000;

/** Jobs are numbered afresh in each answer, so they are matched by their movements. @param {Movement} movement */
export const keyOf = ({ call, outward }) => `${call} ${outward}`;

export class StationDesk extends DayDesk {
  /** @type {StationRow[] | null} */
  stations = null;
  /** The id of the one that was asked for. */
  station = "";
  /** @type {View | null} */
  view = null;
  /** Why `view` could not be brought up to date. */
  problem = "";
  /** @type {Replanned | null} what the further search found, while that still holds */
  further = null;
  /** Counts the times that the patterns were saved. */
  edits = 0;
  /** The key of a movement of the selected job. */
  selected = "";
  /** Counts the times that the selection was asked to be brought into view. */
  reveals = 0;
  allSidings = false;
  refetch = new Refetch(() => this.#load(), REFETCH_MS);

  /** The best result that is known. */
  get replanned() {
    const { further, view } = this;
    if (!view || further?.method === "exact") return view && further;
    return further?.optimal ? { ...view.replanned, optimal: true } : view.replanned;
  }

  /** Second 0 of the day, as an instant. */
  get origin() {
    return this.day?.start ?? 0;
  }

  /** In seconds of the day. */
  get now() {
    return this.present - this.origin;
  }

  /** @param {number} seconds of the day */
  clock(seconds) {
    return exactClock(this.origin + seconds);
  }

  get query() {
    return `?station=${encodeURIComponent(this.station)}`;
  }

  /** @param {Arrangement} arrangement @returns {number | undefined} */
  selectedJob(arrangement) {
    return arrangement.movements.find((each) => keyOf(each) === this.selected)?.job;
  }

  /** The jobs of an arrangement that the proposal changes or delays. @param {Arrangement} arrangement */
  changedJobs({ movements }) {
    const { arrangement, changes = [] } = this.replanned ?? {};
    const jobs = new Set(changes.map(({ job }) => job));
    const keys = new Set(arrangement?.movements.filter(({ job }) => jobs.has(job)).map(keyOf));
    return new Set(movements.filter((each) => keys.has(keyOf(each))).map(({ job }) => job));
  }

  /** @param {Arrangement} arrangement @param {number} job */
  select({ movements }, job) {
    const last = movements.findLast((each) => each.job === job);
    this.set({ selected: last ? keyOf(last) : "", reveals: this.reveals + 1 });
  }

  start() {
    this.watch(["dayId"], () => this.set({ stations: null }));
    this.watch(["dayId", "station"], () => {
      this.set({ view: null, further: null, selected: "" });
      this.refetch.now();
    });
    this.watch(["logged", "edits"], () => this.refetch.now());
    this.watch(["forecast"], () => this.refetch.soon());
    super.start();
  }

  async #load() {
    const { day, station, stations } = this;
    if (!day || this.link === "shut" || stations?.length === 0) return true;
    const answer = await get(day.path + (stations ? `shunting/${this.query}` : "stations/")).catch(failure);
    if (day.id !== this.dayId || station !== this.station) return true;
    if (answer instanceof Error) this.set({ problem: answer.message });
    else if (stations) this.set({ view: answer, problem: "" });
    else {
      const known = answer.some((/** @type {StationRow} */ { id }) => id === station);
      this.set({ stations: answer, station: known ? station : (answer[0]?.id ?? ""), problem: "" });
      this.refetch.now();
    }
    return !this.problem;
  }
}
