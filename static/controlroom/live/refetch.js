/** Fetches something again as it goes out of date: one request at a time, and not too often. */

// A slow answer means a busy server, which routine requests must leave free for orders.
const BACKING_OFF = 40;
const LONGEST_GAP_MS = 15_000;

export class Refetch {
  #load;
  #gapMs;
  #timer = 0;
  #nextAt = -Infinity;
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
      const wait = Math.max(0, this.#nextAt - performance.now());
      this.#timer ||= setTimeout(() => this.now(), wait);
    }
  }

  /** For what the user has just done, and is waiting to see. */
  async now() {
    if (this.#busy) return void (this.#owed = "now");
    clearTimeout(this.#timer);
    this.#timer = 0;
    this.#busy = true;
    const began = performance.now();
    const loaded = await this.#load().finally(() => (this.#busy = false));
    const ended = performance.now();
    const backedOff = loaded ? Math.min(BACKING_OFF * (ended - began), LONGEST_GAP_MS) : 0;
    this.#nextAt = ended + Math.max(this.#gapMs, backedOff);
    const owed = this.#owed || (loaded ? "" : "soon");
    this.#owed = "";
    if (owed) this[owed]();
  }
}
