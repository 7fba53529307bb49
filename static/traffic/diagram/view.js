/** The stretch of time on the diagram. Only the dispatcher changes it; an update never does. */

import { HOUR, MINUTE } from "../../controlroom/support/time.js";

const NARROWEST = 10 * MINUTE;
const WIDEST = 30 * HOUR;
/** Where the now-line stays while the view follows it, as a share of the width. */
const NOW_AT = 0.25;

export class View {
  following = true;
  #since = 0;
  #span = HOUR;
  #now;
  #onChange;

  /** @param {() => number} now @param {() => void} onChange */
  constructor(now, onChange) {
    this.#now = now;
    this.#onChange = onChange;
  }

  /** @returns {[number, number]} */
  get range() {
    const since = this.following ? this.#now() - NOW_AT * this.#span : this.#since;
    return [since, since + this.#span];
  }

  /** @param {boolean} following */
  follow(following) {
    [this.#since] = this.range;
    this.following = following;
    this.#onChange();
  }

  /** @param {number} since */
  moveTo(since) {
    this.following = false;
    this.#since = since;
    this.#onChange();
  }

  /** @param {number} share of the width; later if positive */
  pan(share) {
    this.moveTo(this.range[0] + share * this.#span);
  }

  /** @param {number} factor wider if above 1 @param {number} [about] the share of the width that stays put, unless following */
  zoom(factor, about = 0.5) {
    const span = Math.max(NARROWEST, Math.min(WIDEST, this.#span * factor));
    this.#since += about * (this.#span - span);
    this.#span = span;
    this.#onChange();
  }

  /** @param {number} instant */
  bringIn(instant) {
    const share = (instant - this.range[0]) / this.#span;
    if (share < 0.03 || share > 0.92) this.moveTo(instant - 0.4 * this.#span);
  }
}
