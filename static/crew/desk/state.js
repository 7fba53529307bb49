/** What the crew desk shows, kept current. */

import { failure, get } from "../../controlroom/live/api.js";
import { DayDesk } from "../../controlroom/live/day-desk.js";
import { Refetch } from "../../controlroom/live/refetch.js";
import { local } from "../../controlroom/support/words.js";

/**
 * @import { Cycle, Desk, Draft, DutyRow, Person, Task } from "../wire.js"
 * @typedef {object} Work some of one train's work, which is being given to a duty by hand
 * @property {number} first
 * @property {number} last
 * @property {Task} task
 * @property {string} from the duty that has it, or ""
 * @property {number} departs
 * @property {number} arrives
 * @property {string} words
 */

const REFETCH_MS = 3000;

export class Office extends DayDesk {
  /** @type {Desk | null} */
  roster = null;
  /** @type {Cycle | null} */
  cycle = null;
  /** @type {Draft | null} */
  draft = null;
  /** @type {Work | null} */
  moving = null;
  /** @type {string[]} the duties that proposals leave as they are, until the page is closed */
  kept = [];
  /** @type {DutyRow[]} those that the filters let through */
  listed = [];
  /** Why `roster` could not be brought up to date. */
  problem = "";
  /** The selected duty, and the first call of its selected leg. */
  name = "";
  call = -1;
  /** Counts the times that the selection was asked to be brought into view. */
  reveals = 0;
  view = "chart";
  panel = "duty";
  refetch = new Refetch(() => this.#load(), REFETCH_MS);
  /** @type {Map<number | null, Person>} */
  #people = new Map();

  /** Every duty, as the draft would leave it. */
  get duties() {
    const drafted = new Map(this.draft?.rows.map((row) => [row.id, row]));
    return (this.roster?.duties ?? []).map((duty) => {
      const row = drafted.get(duty.id);
      return row ? { ...duty, bars: row.bars, ends: row.ends } : duty;
    });
  }

  /** The warnings, as the draft would leave them. */
  get warnings() {
    const cleared = new Set(this.draft?.cleared.map(({ warning }) => warning.id));
    const left = (this.cycle?.warnings ?? []).filter(({ warning }) => !cleared.has(warning.id));
    return [...left, ...(this.draft?.raised ?? [])];
  }

  /** The newest that the user can have seen. */
  get revision() {
    return Math.max(this.day?.revision ?? 0, this.roster?.revision ?? 0);
  }

  /** Second 0 of the day, as an instant. */
  get origin() {
    return this.day?.start ?? 0;
  }

  /** @param {string} name */
  isDrafted(name) {
    return !!this.draft?.rows.some(({ id }) => id === name);
  }

  /** @param {DutyRow} duty */
  personOn({ person }) {
    return this.#people.get(person);
  }

  /** @param {number} index */
  station(index) {
    const found = this.roster?.stations[index];
    return found ? local(found[1]) : "";
  }

  /** @param {string} name @param {number} [call] */
  select(name, call = -1) {
    this.set({ name, call, panel: "duty", reveals: this.reveals + 1 });
  }

  /** Pin a duty as it stands, or let it go. @param {string} name */
  toggleKept(name) {
    const others = this.kept.filter((each) => each !== name);
    this.set({ kept: this.kept.includes(name) ? others : [...others, name] });
  }

  start() {
    /** @type {Record<string, number>} */
    const numbers = {};
    this.onBulletin("crew", () => {});
    this.watch(["dayId"], () => {
      this.set({ roster: null, call: -1, kept: [] });
      this.refetch.now();
    });
    this.watch(["bulletins", "dayId"], () => {
      const ours = this.bulletins.filter(({ day }) => day === this.dayId);
      this.set({ cycle: ours.find(({ source }) => source === "crew")?.view ?? null });
      // The duties are large, and notices matter to them only once one has changed.
      const changed = this.roster?.duties.some(({ version }) => version > 1);
      for (const { source, number } of ours) {
        const matters = source === "crew" || (source === "notices" && changed);
        if (matters && numbers[source] !== number) this.refetch.soon();
        numbers[source] = number;
      }
    });
    super.start();
  }

  async #load() {
    const { day } = this;
    if (!day || this.link === "shut") return true;
    /** @type {Desk | Error} */
    const answer = await get(`${day.path}duties/`).catch(failure);
    if (day.id !== this.dayId) return true;
    if (answer instanceof Error) this.set({ problem: answer.message });
    else {
      this.#people = new Map(answer.people.map((person) => [person.id, person]));
      this.set({ roster: answer, problem: "" });
    }
    return !this.problem;
  }
}
