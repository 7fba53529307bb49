/** Stores a desk's decisions, says what came of them, and offers to take them back. */

import { failure, submission } from "../live/api.js";
import { banner, button, show } from "../support/dom.js";
import { local, say } from "../support/words.js";

/**
 * @import { DayDesk } from "../live/day-desk.js"
 * @import { Decision, Stored } from "../../traffic/live/wire.js"
 * @typedef {object} Reactions
 * @property {(stored: Stored) => void} [onStored]
 * @property {(status: number) => void} [onRefused] nothing was stored, for certain
 */

export class Sender {
  #busy = false;
  #desk;
  #host;
  #onChange;

  /** @param {DayDesk} desk @param {HTMLElement} host @param {() => void} onChange the log has moved on */
  constructor(desk, host, onChange) {
    this.#desk = desk;
    this.#host = host;
    this.#onChange = onChange;
    Object.assign(host, { className: "outcome", role: "status", tabIndex: -1 });
    desk.watch(["dayId"], () => this.clear());
  }

  clear() {
    show(this.#host);
  }

  /** Show a problem that was found before sending. @param {string} words */
  refuse(words) {
    show(this.#host, banner("bad", `✕ ${words}`));
  }

  /** @param {Decision[]} decisions @param {number} revision that the user saw @param {Reactions} [reactions] */
  async send(decisions, revision, reactions = {}) {
    const { day } = this.#desk;
    if (day) await this.#attempt(submission({ path: day.path, revision }, decisions), reactions);
  }

  /** @param {() => Promise<Stored>} store @param {Reactions} reactions */
  async #attempt(store, reactions) {
    if (this.#busy) return;
    this.#busy = true;
    const answer = await store().catch(failure);
    this.#busy = false;
    if (!(answer instanceof Error)) {
      this.#announce(answer);
      reactions.onStored?.(answer);
    } else if (answer.status && answer.status < 500) {
      this.refuse(say("Nothing was stored. ", "登録されていません。") + answer.message);
      reactions.onRefused?.(answer.status);
    } else {
      const advice = say(
        "It may have been stored. Sending it again is safe: it will count once.",
        "登録済みの可能性があります。再送しても二重には登録されません。",
      );
      const again = () => this.#attempt(store, reactions);
      const retry = button(say("Send again", "再送"), again, { class: "link" });
      show(this.#host, banner("bad", `✕ ${answer.message} ${advice}`, retry));
    }
    this.#onChange();
    // The button that was pressed may be gone by now.
    const active = document.activeElement;
    if (active === document.body || !active?.checkVisibility() || active.matches(":disabled")) {
      this.#host.focus();
    }
  }

  /** @param {Stored} stored */
  #announce({ revision, entries, warnings }) {
    const [more, raised] = [entries.length - 1, warnings.length];
    const undoing = entries
      .filter(({ kind }) => kind !== "withdrawal")
      .map((entry) => ({ kind: "withdrawal", entry: entry.revision }))
      .reverse();
    const undo = () => this.send(undoing, revision);
    show(
      this.#host,
      banner(
        raised ? "warn" : "good",
        `✓ ${local(entries[0].words)}`,
        more > 0 && say(`, and ${more} more`, ` ほか${more}件`),
        raised > 0 && say(`. New warnings: ${raised}`, `（新たな警報 ${raised}件）`),
        undoing.length > 0 && button(say("Withdraw", "取消"), undo, { class: "link" }),
      ),
    );
  }
}
