/** Keeps the answer to a request that goes out of date, with at most one request under way. */

import { failure, get } from "./api.js";

/** @template Answer */
export class Latest {
  /** @type {{path: string, version: string, answer: Answer | Error} | null} */
  #held = null;
  #busy = false;
  #onAnswer;

  /** @param {() => void} onAnswer should read again, since more may be wanted by then */
  constructor(onAnswer) {
    this.#onAnswer = onAnswer;
  }

  /**
   * The answer so far, if there is one. A new version asks again, and meanwhile the old answer serves.
   * @param {string} path @param {string} version
   */
  read(path, version) {
    const held = this.#held?.path === path ? this.#held : null;
    if (held?.version !== version && !this.#busy) this.#ask(path, version);
    return held?.answer ?? null;
  }

  /** @param {string} path @param {string} version */
  async #ask(path, version) {
    this.#busy = true;
    this.#held = { path, version, answer: await get(path).catch(failure) };
    this.#busy = false;
    this.#onAnswer();
  }
}
