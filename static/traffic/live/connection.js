/** The WebSocket that keeps the desk current. It reconnects by itself, and owns up to silence. */

import { failure, get, RAILWAY } from "./api.js";
import { Follower } from "./follower.js";

/** @import { Change, Heartbeat } from "./wire.js" */

const NOT_ALLOWED = 4403;
const SILENCE_MS = 7000;
const RETRY_MS = 1500;

export class Connection {
  /** @type {Map<number, Follower>} by the id of the day */
  #followers = new Map();
  /** @type {WebSocket | undefined} */
  #socket;
  #silence = 0;
  #desk;

  /** @param {import("../state.js").Desk} desk */
  constructor(desk) {
    this.#desk = desk;
  }

  open() {
    this.#drop();
    const scheme = location.protocol === "https:" ? "wss" : "ws";
    const socket = (this.#socket = new WebSocket(`${scheme}://${location.host}/ws/${RAILWAY}/`));
    socket.onmessage = ({ data }) => this.#receive(JSON.parse(data));
    socket.onclose = ({ code }) => this.#closed(code);
    this.#expectNews();
  }

  #drop() {
    clearTimeout(this.#silence);
    if (!this.#socket) return;
    this.#socket.onmessage = this.#socket.onclose = null;
    this.#socket.close();
  }

  #expectNews() {
    clearTimeout(this.#silence);
    this.#silence = setTimeout(() => {
      this.#desk.set({ link: "silent" });
      this.open(); // a dead socket may never say so
    }, SILENCE_MS);
  }

  /** @param {number} code */
  async #closed(code) {
    this.#drop();
    this.#desk.set({ link: "silent" });
    if (code === NOT_ALLOWED || (await shutOut())) this.#desk.set({ link: "shut" });
    else setTimeout(() => this.open(), RETRY_MS * (0.5 + Math.random()));
  }

  /** @param {Heartbeat | Change} message */
  #receive(message) {
    this.#expectNews();
    if (message.type === "change") this.#followers.get(message.day)?.receive(message);
    else if (message.type === "heartbeat") this.#hear(message);
  }

  /** @param {Heartbeat} heartbeat */
  #hear(heartbeat) {
    const known = this.#followers;
    this.#followers = new Map();
    for (const open of heartbeat.days) {
      const follower = known.get(open.id) ?? new Follower(open, () => this.#publish());
      this.#followers.set(open.id, follower);
      follower.hear(open);
    }
    const behind = [...this.#followers.values()].some((follower) => follower.behind);
    this.#desk.hear(heartbeat);
    this.#desk.set({ link: behind ? "behind" : "live" });
    this.#publish();
  }

  #publish() {
    this.#desk.follow([...this.#followers.values()].flatMap(({ day }) => day ?? []));
  }
}

/** A browser does not say why a handshake was refused, but the API does. */
async function shutOut() {
  const refusal = await get("days/").then(() => null, failure);
  return [401, 403, 404].includes(refusal?.status ?? 0);
}
