/** Keeps one source's bulletin for one day current. */

import { failure, get } from "./api.js";

/** @import { Bulletin, OpenDay } from "../../traffic/live/wire.js" */

const FAILURES_ALLOWED = 3;

export class BulletinFeed {
  /** @type {Bulletin | null} */
  newest = null;
  #expected = 0;
  #failures = 0;
  #fetching = false;
  #withView;
  #onNews;

  /**
   * @param {OpenDay} day @param {string} source
   * @param {boolean} withView whether to fetch a view that was too large for the broadcast
   * @param {(bulletin: Bulletin) => void} onNews
   */
  constructor(day, source, withView, onNews) {
    this.day = day;
    this.source = source;
    this.#withView = withView;
    this.#onNews = onNews;
  }

  get behind() {
    return this.#failures > FAILURES_ALLOWED;
  }

  /** @param {Bulletin} broadcast */
  receive(broadcast) {
    if (this.#withView && broadcast.view === null) this.expect(broadcast.number);
    else this.#keep(broadcast);
  }

  /** Catch up with a bulletin that is known to exist. @param {number} number */
  async expect(number) {
    const wanted = (this.#expected = Math.max(this.#expected, number));
    if (this.#fetching || wanted <= (this.newest?.number ?? 0)) return;
    this.#fetching = true;
    const answer = await get(`days/${this.day.date}/bulletins/${this.source}/`).catch(failure);
    this.#fetching = false;
    // After a failure the next heartbeat asks again. After a reset, another feed takes over.
    if (answer instanceof Error) this.#failures++;
    else if (answer.day === this.day.id) this.#keep(answer);
    if (this.#expected > wanted) this.expect(this.#expected);
  }

  /** @param {Bulletin} bulletin */
  #keep(bulletin) {
    this.#failures = 0;
    if (bulletin.number <= (this.newest?.number ?? 0)) return;
    this.newest = bulletin;
    this.#onNews(bulletin);
  }
}
