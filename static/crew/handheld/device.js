/** What the handheld knows: its holder's duty, kept on the phone, and the terminal that hears of changes. */

import { failure, get, post, RAILWAY } from "../../controlroom/live/api.js";
import { read, write } from "../../controlroom/support/storage.js";
import { Memory } from "../../notices/terminal/memory.js";
import { Terminal } from "../../notices/terminal/terminal.js";
import { dropCopy } from "./offline.js";

/**
 * @import { News } from "../../notices/terminal/terminal.js"
 * @import { Carried } from "../wire.js"
 */

const KEY = `handheld ${RAILWAY}`;
const SHUT_OUT = [401, 403, 404];

export class Device {
  /** @type {Carried | null} */
  carried = null;
  /** @type {Terminal | null} */
  terminal = null;
  /** @type {"connecting" | "live" | "silent" | "shut"} by the API's last answer */
  #reach = "connecting";
  #token = "";
  #enrolling = false;
  #asked = 0;
  #user;
  #onChange;

  /** @param {string} user @param {(news?: News) => void} onChange */
  constructor(user, onChange) {
    this.#user = user;
    this.#onChange = onChange;
    const kept = read("localStorage", KEY);
    if (kept?.user === user) [this.carried, this.#token] = [kept.carried, kept.token];
    else if (kept) {
      new Memory(kept.token).erase();
      write("localStorage", KEY, null);
    }
    if (this.#token) this.#connect();
  }

  /** With a duty, it is live only while a change could get through. */
  get link() {
    if (this.#reach === "shut") return "shut";
    return this.terminal?.link ?? (this.carried?.card && this.#reach === "live" ? "connecting" : this.#reach);
  }

  refresh() {
    return this.#take(() => get("my-duty/"));
  }

  /** @param {string} path under `my-duty/` @param {object} body */
  tell(path, body) {
    return this.#take(() => post(`my-duty/${path}`, body));
  }

  /** Leave nothing of the holder on the phone. */
  async forget() {
    this.#disconnect();
    [this.carried, this.#reach] = [null, "shut"];
    write("localStorage", KEY, null);
    this.#onChange();
    await dropCopy();
  }

  /** @param {() => Promise<Carried>} request @returns {Promise<Error | null>} */
  async #take(request) {
    if (this.#reach === "shut") return null;
    const asked = ++this.#asked;
    const answer = await request().catch(failure);
    if (this.link === "shut") return null;
    if (answer instanceof Error) {
      if (SHUT_OUT.includes(answer.status)) await this.forget();
      else if (!answer.status || answer.status >= 500) this.#reach = "silent";
    } else if (asked === this.#asked) {
      [this.carried, this.#reach] = [answer, "live"];
      this.#save();
      if (answer.name && !this.terminal) this.#enrol();
    }
    this.#onChange();
    return answer instanceof Error ? answer : null;
  }

  async #enrol() {
    if (this.#enrolling) return;
    this.#enrolling = true;
    const key = await post("my-duty/keys/", {}).catch(failure);
    this.#enrolling = false;
    if (key instanceof Error || this.#reach === "shut") return; // the next refresh tries again
    this.#token = key.token;
    this.#save();
    this.#connect();
  }

  #connect() {
    this.terminal = new Terminal(this.#token, (news) => {
      const card = this.terminal?.memory.board?.card ?? null;
      if (this.terminal?.link === "shut") {
        this.#disconnect();
        this.#save();
        this.refresh();
      } else if (news && JSON.stringify(card) !== JSON.stringify(this.carried?.card)) {
        if (card && this.carried) this.carried.card = card;
        this.#save();
        this.refresh();
      }
      this.#onChange(news);
    });
  }

  #disconnect() {
    this.terminal?.stop();
    this.terminal?.memory.erase();
    [this.terminal, this.#token] = [null, ""];
  }

  #save() {
    const carried = this.carried && { ...this.carried, choices: [], rooms: [] };
    write("localStorage", KEY, { user: this.#user, token: this.#token, carried });
  }
}
