/** What a terminal keeps on its device. Each token has a memory of its own. */

import { RAILWAY } from "../../controlroom/live/api.js";
import { namesUnder, read, write } from "../../controlroom/support/storage.js";

/**
 * @import { Text } from "../../traffic/live/wire.js"
 * @import { Answer, Board, Crew, Sample, Shown, Welcome } from "../wire.js"
 * @typedef {object} Kept one round of one notice
 * @property {Shown} notice as it last stood on a board
 * @property {number} at the instant when it came
 * @property {boolean} listed it is on the present board
 * @property {boolean} [read] it has been in the large frame
 * @property {boolean} [reminded]
 * @property {"new" | "noted"} [recalled]
 * @property {Answer} [answer] the last that was made here and not refused
 */

const PREFIX = `terminal ${RAILWAY} `;
const UNUSED_MS = 30 * 24 * 3600 * 1000;

export class Memory {
  /** @type {Welcome | null} */
  welcome = null;
  /** The last pulse, and when it came by the device's clock. */
  pulse = { at: Date.now() / 1000, speed: 1, heard: Date.now() };
  /** @type {Board | null} */
  board = null;
  /** @type {Crew | null} */
  crew = null;
  /** A train number that the crew has put in place of the timetable's. */
  typed = "";
  /** @type {Kept[]} oldest first */
  kept = [];
  /** @type {Answer[]} */
  unconfirmed = [];
  /** @type {Text[]} */
  refusals = [];
  /** @type {Sample[]} those not known to have got through */
  missed = [];
  #key;

  /** @param {string} token */
  constructor(token) {
    this.#key = PREFIX + token;
    Object.assign(this, read("localStorage", this.#key));
  }

  save() {
    write("localStorage", this.#key, this);
  }

  erase() {
    write("localStorage", this.#key, null);
  }
}

/** The terminals that this browser has been. @returns {{token: string, memory: Memory}[]} */
export function remembered() {
  return namesUnder(PREFIX).map((token) => ({ token, memory: new Memory(token) }));
}

/** Practice leaves many terminals behind, which would fill the storage. */
export function forgetUnused() {
  for (const { memory } of remembered()) {
    if (Date.now() - memory.pulse.heard > UNUSED_MS && !memory.unconfirmed.length) memory.erase();
  }
}
