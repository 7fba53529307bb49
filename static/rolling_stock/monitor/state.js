/** What the monitor shows, kept current. */

import { failure, get } from "../../controlroom/live/api.js";
import { DayDesk } from "../../controlroom/live/day-desk.js";
import { Refetch } from "../../controlroom/live/refetch.js";
import { clock } from "../../controlroom/support/time.js";
import { folded } from "../../controlroom/support/words.js";
import { NONE } from "../../traffic/live/wire.js";

const REFETCH_MS = 5000;

export class Monitor extends DayDesk {
  /** @type {import("../wire.js").Fleet | null} */
  fleet = null;
  /** Why `fleet` could not be brought up to date. */
  problem = "";
  /** The selected formation's name. */
  name = "";
  /** The first call of its selected train. */
  call = NONE;
  /** Counts the times that the selection was asked to be brought into view. */
  reveals = 0;
  panel = "formation";
  /** What was typed in the search box, folded. */
  sought = "";
  onlyTroubled = false;
  refetch = new Refetch(() => this.#load(), REFETCH_MS);

  get formation() {
    return this.fleet?.formations.find(({ id }) => id === this.name);
  }

  /** Those that the filters let through. The selected one stays, so that a repair can be seen. */
  get listed() {
    return (this.fleet?.formations ?? []).filter((each) => {
      const { id, working, bars, warnings, withdrawn } = each;
      if (id === this.name) return true;
      if (this.onlyTroubled && !warnings.length && !withdrawn) return false;
      const names = [id, working, ...bars.map(({ train }) => train)];
      return !this.sought || names.some((name) => folded(name).includes(this.sought));
    });
  }

  /** Second 0 of the day, as an instant. */
  get origin() {
    return this.day?.start ?? 0;
  }

  /** @param {number} seconds of the day */
  clock(seconds) {
    return clock(this.origin + seconds);
  }

  /** @param {string} name @param {{call?: number, panel?: string}} [more] */
  select(name, { call = NONE, panel = this.panel } = {}) {
    history.replaceState(null, "", `#${encodeURIComponent(name)}`);
    this.set({ name, call, panel, reveals: this.reveals + 1 });
  }

  start() {
    let bulletin = 0;
    this.watch(["dayId"], () => {
      this.set({ fleet: null, call: NONE });
      this.refetch.now();
    });
    this.watch(["logged"], () => this.refetch.now());
    this.watch(["forecast"], () => this.refetch.soon());
    this.watch(["bulletins"], () => {
      const ours = this.bulletins.find(({ day, source }) => day === this.dayId && source === "stock");
      if (ours && ours.number !== bulletin) this.refetch.soon();
      bulletin = ours?.number ?? 0;
    });
    super.start();
  }

  async #load() {
    const { day } = this;
    if (!day || this.link === "shut") return true;
    const answer = await get(`${day.path}formations/`).catch(failure);
    if (day.id !== this.dayId) return true;
    if (answer instanceof Error) this.set({ problem: answer.message });
    else this.set({ fleet: answer, problem: "", reveals: this.reveals + (this.fleet ? 0 : 1) });
    return !this.problem;
  }
}
