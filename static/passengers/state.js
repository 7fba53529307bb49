/** What the passenger desk knows, kept current. */

import { failure, get } from "../controlroom/live/api.js";
import { DayDesk } from "../controlroom/live/day-desk.js";
import { Refetch } from "../controlroom/live/refetch.js";

const GAP_MS = 10_000;

export class PassengerDesk extends DayDesk {
  /** @type {import("../traffic/live/wire.js").Station[]} */
  stations = [];
  /** @type {import("./wire.js").Passengers | null} */
  report = null;
  /** @type {import("./wire.js").Setup | null} */
  setup = null;
  problem = "";
  #refetch = new Refetch(() => this.#load(), GAP_MS);

  start() {
    this.watch(["dayId"], () => {
      this.set({ stations: [], report: null });
      this.#refetch.now();
    });
    this.watch(["logged"], () => this.#refetch.now());
    this.watch(["forecast"], () => this.#refetch.soon());
    super.start();
  }

  /** The demand or the settings have been saved. @param {import("./wire.js").Setup} setup */
  saved(setup) {
    this.set({ setup });
    this.#refetch.now();
  }

  async #load() {
    const { day, setup: known } = this;
    if (!day) return true;
    const answer = await Promise.all([
      this.stations.length ? this : get(`${day.path}timetable/`),
      get(`${day.path}passengers/`),
      get(`${day.path}passenger-settings/`),
    ]).catch(failure);
    if (day.id !== this.dayId) return true;
    if (answer instanceof Error) {
      this.set({ problem: answer.message });
      return false;
    }
    const [{ stations }, report, setup] = answer;
    // What was saved meanwhile is newer than this answer.
    if (this.setup === known) this.set({ stations, report, setup, problem: "" });
    return true;
  }
}
