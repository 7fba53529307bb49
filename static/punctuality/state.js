/** What the punctuality page knows, and what its reader has chosen. */

import { failure, get } from "../controlroom/live/api.js";
import { LiveDesk } from "../controlroom/live/desk.js";
import { Latest } from "../controlroom/live/latest.js";
import { Period } from "./period.js";

/**
 * @import { Average, Overview, Place, Score, Scores, Source } from "./wire.js"
 * @typedef {{first: string, last: string}} Span
 */

const EAGER_MS = 2000;
const IDLE_MS = 30_000;
/** How long after opening or an upload work may be queued that the server does not list yet. */
const EXPECTANT_MS = 90_000;

export class PunctualityDesk extends LiveDesk {
  /** @type {Overview | null} */
  overview = null;
  /** @type {boolean | null} there are no records; null until that is known */
  empty = null;
  /** Why the records could not be listed. */
  problem = "";
  /** @type {Source | null} */
  source = null;
  /** @type {Span[]} one, or two to compare; a blank date is no limit */
  spans = [{ first: "", last: "" }];
  /** @type {Record<string, string>} weekdays and hours, as the API takes them */
  filters = {};
  /** @type {Record<string, string>} */
  rules = {};
  /** @type {Score} */
  by = "dps";
  /** @type {Average} */
  average = "median";
  /** @type {(Period | Error | null)[]} by span; while `busy`, those of an earlier choice */
  periods = [];
  busy = false;
  /** @type {{place: Place, side: number, onDiagram: boolean} | null} `side` is its span's index */
  chosen = null;
  /** Changes when the records do. */
  edition = "";

  /** @type {Latest<Scores>[]} */
  #answers = [0, 1].map(() => new Latest(() => this.#load()));
  #changes = 0;
  #changedAt = 0;
  #timer = 0;

  get records() {
    return this.overview?.sets.find(({ source }) => source === this.source);
  }

  /** @param {number} side */
  period(side) {
    const period = this.periods[side];
    return period instanceof Period ? period : null;
  }

  /** @param {number} side @param {object} [more] */
  query(side, more = {}) {
    const asked = { source: this.source, ...this.spans[side], ...this.filters, ...this.rules, ...more };
    const given = Object.entries(asked).filter(([, value]) => value);
    return new URLSearchParams(given.map(([name, value]) => [name, String(value)])).toString();
  }

  start() {
    this.watch(["source", "spans", "filters", "rules", "by", "average", "edition"], () => this.#load());
    this.#poll();
    super.start();
  }

  /** Dates and points of one source mean nothing in another. @param {Source | null} source */
  open(source) {
    this.set({ source, spans: [{ first: "", last: "" }], chosen: null, periods: [] });
  }

  /** Records were uploaded or removed. @param {Overview} overview */
  changed(overview) {
    this.#changes++;
    this.#changedAt = performance.now();
    this.open(overview.sets[0]?.source ?? null);
    this.#take(overview);
  }

  async #poll() {
    const changes = this.#changes;
    const answer = await get("records/").catch(failure);
    if (changes !== this.#changes) return;
    if (!(answer instanceof Error)) return this.#take(answer);
    this.set({ problem: answer.message });
    this.#timer = setTimeout(() => this.#poll(), 3 * EAGER_MS);
  }

  /** @param {Overview} overview */
  #take(overview) {
    const { sets, learning } = overview;
    const edition = JSON.stringify([this.#changes, sets]);
    this.set({ overview, edition, empty: !sets.length, problem: "" });
    if (!this.records) this.open(sets[0]?.source ?? null);
    const eager = learning?.state === "running" || performance.now() - this.#changedAt < EXPECTANT_MS;
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#poll(), eager ? EAGER_MS : IDLE_MS);
  }

  #load() {
    if (!this.records) return;
    const { by, average } = this;
    const answers = this.spans.map((_, side) =>
      this.#answers[side].read(`punctuality/?${this.query(side, { by, average })}`, this.edition),
    );
    if (answers.includes(null)) return this.set({ busy: true });
    const periods = answers.map((answer, side) => {
      if (!answer || answer instanceof Error) return answer;
      const held = this.period(side);
      return held?.scores === answer ? held : new Period(answer, by, average);
    });
    if (periods.some((each) => each instanceof Period && !each.scores[by])) this.set({ by: "dps" });
    else this.set({ periods, busy: false });
  }
}
