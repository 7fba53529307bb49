/** What the recovery desk knows: the live day, its newest search, and the dispatcher's choices. */

import { failure, get, post, remove } from "../controlroom/live/api.js";
import { DayDesk } from "../controlroom/live/day-desk.js";
import { read, write } from "../controlroom/support/storage.js";
import { local } from "../controlroom/support/words.js";
import { Follower } from "../traffic/live/follower.js";

/**
 * @import { Day } from "../traffic/live/day.js"
 * @import { Job } from "../traffic/live/wire.js"
 * @import { Plan, Plans, Step } from "./wire.js"
 * @typedef {{how: "pinned" | "forbidden"} & Pick<Step, "words" | "gist">} Wish
 */

const RUNNING_POLL_MS = 600;
const IDLE_POLL_MS = 2000;
const MOST_PLANS = 3;

export class RecoveryDesk extends DayDesk {
  /** @type {Day | null} */
  live = null;
  /** @type {Job | null} the day's newest search, whoever started it */
  job = null;
  /** @type {Plans | null} */
  result = null;
  /** @type {Day | null} the day as the search saw it */
  base = null;
  /** @type {Plan[]} waiting, and then the plans */
  columns = [];
  /** @type {number | null} the column that was picked; until then, the best is shown */
  picked = null;
  /** @type {Wish[]} */
  wishes = [];
  /** @type {{plan: Plan, whole: boolean} | null} what this page has accepted of the search */
  sent = null;
  /** @type {number | null} the call that the diagram is asked to show */
  spotlight = null;
  aim = "loss";
  problem = "";
  /** @type {Follower | null} */
  #follower = null;
  #timer = 0;

  get running() {
    return this.job?.state === "queued" || this.job?.state === "running";
  }

  get column() {
    return this.picked ?? Math.min(1, this.columns.length - 1);
  }

  /** @returns {Plan | undefined} */
  get chosen() {
    return this.columns[this.column];
  }

  start() {
    this.watch(["dayId"], () => this.#openDay());
    this.watch(["heartbeat"], () => {
      const open = this.heartbeat?.days.find(({ id }) => id === this.dayId);
      if (!open) return;
      this.#follower ??= new Follower(open, () => this.set({ live: this.#follower?.day ?? null }));
      this.#follower.hear(open);
      if (this.#follower.behind) this.lag();
    });
    this.watch(["live", "result"], () => this.#loadBase());
    super.start((message) => {
      if (message.type === "change" && message.day === this.dayId) this.#follower?.receive(message);
    });
  }

  async search() {
    const { day } = this;
    if (!day) return;
    /** @param {Wish["how"]} how */
    const gists = (how) => this.wishes.flatMap((wish) => (wish.how === how ? wish.gist : []));
    const wanted = { aim: this.aim, pinned: gists("pinned"), forbidden: gists("forbidden") };
    await this.#ask(post(`${day.path}recovery/`, wanted));
  }

  async stop() {
    if (this.day && this.job) await this.#ask(remove(`${this.day.path}jobs/${this.job.id}/`));
  }

  /** @param {Pick<Step, "gist">} step */
  wishFor({ gist }) {
    return this.wishes.find((wish) => keyOf(wish.gist) === keyOf(gist));
  }

  /** Asking for the same again takes it back. @param {Pick<Step, "words" | "gist">} step @param {Wish["how"]} how */
  toggleWish({ words, gist }, how) {
    const old = this.wishFor({ gist });
    const others = this.wishes.filter((wish) => wish !== old);
    this.keepWishes(old?.how === how ? others : [...others, { how, words, gist }]);
  }

  /** They outlast a reload. @param {Wish[]} wishes */
  keepWishes(wishes) {
    write("sessionStorage", `wishes:${this.dayId}`, wishes);
    this.set({ wishes });
  }

  #openDay() {
    this.#follower = null;
    const wishes = read("sessionStorage", `wishes:${this.dayId}`) ?? [];
    this.#forget();
    this.set({ live: null, job: null, wishes, problem: "" });
    this.#poll();
  }

  #forget() {
    this.set({ result: null, base: null, columns: [], picked: null, sent: null, spotlight: null });
  }

  /** @param {Promise<Job>} request */
  async #ask(request) {
    const { dayId } = this;
    const answer = await request.catch(failure);
    if (dayId !== this.dayId) return;
    this.set({ problem: answer instanceof Error ? answer.message : "" });
    if (!(answer instanceof Error)) this.#take(answer);
    this.#pollSoon();
  }

  async #poll() {
    const { day, job, running } = this;
    if (!day) return;
    const query = running ? "" : `?after=${job?.id ?? 0}`;
    const answer = await get(`${day.path}recovery/${query}`).catch(failure);
    if (answer && !(answer instanceof Error) && day.id === this.dayId) this.#take(answer);
    this.#pollSoon();
  }

  #pollSoon() {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#poll(), this.running ? RUNNING_POLL_MS : IDLE_POLL_MS);
  }

  /** @param {Job} job */
  #take(job) {
    const known = this.job?.id ?? 0;
    if (job.id < known || (job.id === known && !this.running)) return; // a slow answer
    if (job.id > known) this.#forget();
    /** @type {Plans | null} */
    const result = job.result;
    if (result && !this.result) this.set({ aim: result.aim });
    this.set({ job, problem: job.reason ? local(job.reason) : "" });
    if (result) this.set({ result, columns: this.#arranged(result) });
  }

  /** A picked plan stays as and where it is, so that what is accepted is what was read. @param {Plans} result */
  #arranged({ waiting, plans }) {
    const held = this.picked ? this.columns[this.picked] : null;
    const others = plans
      .map((plan) => this.columns.slice(1).find((old) => samePlan(old, plan)) ?? plan)
      .filter((plan) => plan !== held);
    if (!held) return [waiting, ...others];
    // Should the search now offer fewer, earlier plans keep the picked one in its place.
    const earlier = this.columns.slice(1).filter((plan) => plan !== held && !others.includes(plan));
    const before = Number(this.picked) - 1;
    const filled = [...others, ...earlier.slice(0, Math.max(0, before - others.length))];
    return [waiting, ...filled.slice(0, MOST_PLANS - 1).toSpliced(before, 0, held)];
  }

  /** @type {number | undefined} the search whose day is being fetched, or has been */
  #based;

  /** A plan's patches fit the forecast of its own moment, and the live one has moved on. */
  async #loadBase() {
    const { live, result, job } = this;
    if (!live || !result || this.base || this.#based === job?.id) return;
    this.#based = job?.id;
    const snapshot = await get(`${live.path}forecast/?at=${result.now}`).catch(failure);
    if (this.job?.id !== job?.id) return;
    this.#based = undefined; // after a failure, the next forecast tries again
    if (!(snapshot instanceof Error)) this.set({ base: live.under(snapshot) });
  }
}

/** @param {Plan} one @param {Plan | undefined} other */
export const samePlan = (one, other) => JSON.stringify(one.steps) === JSON.stringify(other?.steps);

/** As the search knows an order: its details may differ from plan to plan. @param {Step["gist"]} gist */
const keyOf = (gist) => JSON.stringify(gist.map((order) => [order.kind, order.call ?? order]));
