/** Fetches something again as it goes out of date: one request at a time, and not too often. */

export class Refetch {
  #load;
  #gapMs;
  #timer = 0;
  #endedAt = -Infinity;
  #busy = false;
  /** @type {"" | "soon" | "now"} what was asked for during a request */
  #owed = "";

  /** @param {() => Promise<boolean>} load false if it failed, and should be tried again @param {number} gapMs */
  constructor(load, gapMs) {
    this.#load = load;
    this.#gapMs = gapMs;
  }

  soon() {
    if (this.#busy) this.#owed ||= "soon";
    else {
      const wait = Math.max(0, this.#endedAt + this.#gapMs - performance.now());
      this.#timer ||= setTimeout(() => this.now(), wait);
    }
  }

  /** For what the user has just done, and is waiting to see. */
  async now() {
    if (this.#busy) return void (this.#owed = "now");
    clearTimeout(this.#timer);
    this.#timer = 0;
    this.#busy = true;
    const loaded = await this.#load().finally(() => (this.#busy = false));
    this.#endedAt = performance.now();
    const owed = this.#owed || (loaded ? "" : "soon");
    this.#owed = "";
    if (owed) this[owed]();
  }
}
