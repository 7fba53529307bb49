/**
 * What every live desk knows: the railway's clock, its open days, their bulletins, and the state
 * of the connection. Its page extends `controlroom/desk.html`.
 *
 *     const desk = new LiveDesk();
 *     desk.onBulletin("crew", (bulletin) => draw(bulletin.view));
 *     desk.start();
 */

import { instantOf } from "../support/time.js";
import { failure, get, RAILWAY } from "./api.js";
import { BulletinFeed } from "./bulletins.js";
import { listen } from "./socket.js";
import { mountStatus } from "./status.js";

/**
 * @import { Bulletin, Heartbeat } from "../../traffic/live/wire.js"
 * @typedef {{id: number, date: string, path: string, start: number, revision: number}} DayHeading
 */

/** With no news for this long the clock stops, rather than let a dead screen look alive. */
const SILENCE_S = 7;

export class LiveDesk {
  /** @type {"connecting" | "live" | "behind" | "stalled" | "silent" | "shut"} */
  link = "connecting";
  /** @type {Heartbeat | null} */
  heartbeat = null;
  /** The railway's clock when the forecast was last known to be running. */
  currentAt = 0;
  /** @type {Bulletin[]} the newest of each source, for each open day */
  bulletins = [];
  simulated = !!document.body.dataset.simulated;

  #heardAt = 0;
  /** Whether this connection has had its first heartbeat. */
  #greeted = false;
  #stalled = false;
  #stallTimer = 0;
  #rights = (document.body.dataset.rights ?? "").split(" ");
  /** @type {BulletinFeed[]} */
  #feeds = [];
  /** @type {Map<string, (bulletin: Bulletin) => void>} by source */
  #readers = new Map();
  /** @type {Set<string>} */
  #changed = new Set();
  /** @type {Set<{topics: string[], react: () => void}>} */
  #watchers = new Set();

  /** What the railway's clock shows. */
  get present() {
    if (!this.heartbeat) return 0;
    const { instant, speed } = this.heartbeat.clock;
    return instantOf(instant) + speed * Math.min(this.silence, SILENCE_S);
  }

  /** Real seconds since the last heartbeat. */
  get silence() {
    return (performance.now() - this.#heardAt) / 1000;
  }

  /** Oldest first. `path` is under the API, and `start` is an instant. @returns {DayHeading[]} */
  get openDays() {
    return (this.heartbeat?.days ?? []).map(({ id, date, start, revision }) => {
      return { id, date, path: `days/${date}/`, start: instantOf(start), revision };
    });
  }

  /** @param {string} right */
  has(right) {
    return this.#rights.includes(right);
  }

  /** @param {string} right */
  may(right) {
    return this.has(right) && this.link !== "shut";
  }

  /** For a forecast that has fallen behind. A worse state stays. */
  lag() {
    if (this.link === "live") this.set({ link: "behind" });
  }

  /** @param {Partial<this>} changes */
  set(changes) {
    for (const [topic, value] of Object.entries(changes)) {
      if (Reflect.get(this, topic) === value) continue;
      if (!this.#changed.size) queueMicrotask(() => this.#announce());
      this.#changed.add(topic);
    }
    Object.assign(this, changes);
  }

  /**
   * Call `react` now, and once after each batch of changes to these fields.
   * @param {(keyof this & string)[]} topics @param {() => void} react
   * @returns {() => void} stops it
   */
  watch(topics, react) {
    const watcher = { topics, react };
    this.#watchers.add(watcher);
    react();
    return () => this.#watchers.delete(watcher);
  }

  /**
   * Have a source's bulletins fetched with their `view`: one for each open day, and then each
   * newer one, also after a gap. Call it before `start`, once for a source.
   * @param {string} source @param {(bulletin: Bulletin) => void} read
   */
  onBulletin(source, read) {
    this.#readers.set(source, read);
  }

  /** @param {(message: any) => void} [onMessage] also gets whatever the socket brings */
  start(onMessage) {
    mountStatus(this);
    listen(`/ws/${RAILWAY}/`, {
      silenceMs: SILENCE_S * 1000,
      shutOut,
      onOpen: () => (this.#greeted = false),
      onLoss: (link) => this.set({ link }),
      onMessage: (message) => {
        if (message.type === "heartbeat") this.#hear(message);
        if (message.type === "bulletin") this.#feed(message.day, message.source)?.receive(message);
        onMessage?.(message);
      },
    });
  }

  /** @param {Heartbeat} heartbeat */
  #hear(heartbeat) {
    this.#heardAt = performance.now();
    // The first is the web server's. Only a later one shows that the forecast is running.
    if (this.#greeted || !this.heartbeat) this.#expectForecast(instantOf(heartbeat.clock.instant));
    this.#greeted = true;
    this.#feeds = heartbeat.days.flatMap((day) =>
      Object.entries(day.bulletins).map(([source, number]) => {
        const feed =
          this.#feed(day.id, source) ??
          new BulletinFeed(day, source, this.#readers.has(source), (news) => this.#publish(news));
        feed.expect(number);
        return feed;
      }),
    );
    this.set({ heartbeat, link: this.#stalled ? "stalled" : "live" });
    if (this.#feeds.some(({ behind }) => behind)) this.lag();
    if (this.bulletins.some(({ day, source }) => !this.#feed(day, source))) this.#publish();
  }

  /** Orders keep a socket busy even with no worker, so its silence is not enough. @param {number} now */
  #expectForecast(now) {
    [this.currentAt, this.#stalled] = [now, false];
    clearTimeout(this.#stallTimer);
    this.#stallTimer = setTimeout(() => {
      this.#stalled = true;
      if (this.link === "live" || this.link === "behind") this.set({ link: "stalled" });
    }, SILENCE_S * 1000);
  }

  /** @param {number} day @param {string} source */
  #feed(day, source) {
    return this.#feeds.find((feed) => feed.day.id === day && feed.source === source);
  }

  /** @param {Bulletin} [news] */
  #publish(news) {
    this.set({ bulletins: this.#feeds.flatMap(({ newest }) => newest ?? []) });
    if (news && this.bulletins.includes(news)) this.#readers.get(news.source)?.(news);
  }

  #announce() {
    const changed = this.#changed;
    this.#changed = new Set();
    for (const { topics, react } of this.#watchers) {
      // Each on its own, so that a fault in one panel cannot freeze the others.
      if (topics.some((topic) => changed.has(topic))) queueMicrotask(react);
    }
  }
}

/** A browser does not say why a handshake was refused, but the API does. */
async function shutOut() {
  const refusal = await get("days/").then(() => null, failure);
  return [401, 403, 404].includes(refusal?.status ?? 0);
}
