/** Watches long work on the solver queue: shows its progress, and lets it be stopped. */

import { Failure, failure, get, post, remove } from "../live/api.js";
import { button, el, hint, show } from "../support/dom.js";
import { local, say } from "../support/words.js";

/** @import { Job } from "../../traffic/live/wire.js" */

const POLL_MS = 400;
const FAILURES_ALLOWED = 10;

export class JobWatcher {
  #stopping = false;
  #host;
  #describe;

  /** @param {HTMLElement} host @param {(best: any) => string} [describe] words for the best result so far */
  constructor(host, describe) {
    this.#host = host;
    this.#describe = describe;
    host.classList.add("job");
  }

  /**
   * Start a job and wait for it. Throws a `Failure` if it cannot start, fails, or is lost sight of.
   * @param {{path: string}} day @param {string} path that starts it, under the day's @param {object} body
   * @returns {Promise<Job>} done or stopped; a stopped job's result may be null
   */
  async run(day, path, body) {
    const began = performance.now();
    this.#stopping = false;
    this.#draw(null, began);
    try {
      /** @type {Job} */
      let job = await post(day.path + path, body);
      for (let failures = 0; job.state === "queued" || job.state === "running"; ) {
        this.#draw(job, began);
        await new Promise((done) => setTimeout(done, POLL_MS));
        const ask = this.#stopping ? remove : get;
        const answer = await ask(`${day.path}jobs/${job.id}/`).catch(failure);
        if (!(answer instanceof Error)) [job, failures] = [answer, 0];
        else if (++failures > FAILURES_ALLOWED) throw answer;
      }
      if (job.reason) throw new Failure(local(job.reason), 422);
      return job;
    } finally {
      show(this.#host);
    }
  }

  stop() {
    this.#stopping = true;
  }

  /** @param {Job | null} job @param {number} began */
  #draw(job, began) {
    const seconds = Math.floor((performance.now() - began) / 1000);
    const running = job?.state === "running";
    const doing = running ? say("Searching", "探索中") : say("Waiting to start", "開始待ち");
    const words = this.#stopping ? say("Stopping", "中止しています") : doing;
    const best = job?.result && this.#describe?.(job.result);
    show(
      this.#host,
      el("progress", { "aria-label": words }),
      el("span", {}, say(`${words}, ${seconds} s`, `${words} ${seconds}秒`)),
      button(say("Stop", "中止"), () => this.stop()),
      best && hint(say("Best so far: ", "暫定案：") + best),
    );
  }
}
