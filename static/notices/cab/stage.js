/** The large notice, with its buttons. */

import { el, hint, part, show } from "../../controlroom/support/dom.js";
import { serviceClock } from "../../controlroom/support/time.js";
import { local, say } from "../../controlroom/support/words.js";
import { dotted, KINDS, numbered, oldAndNew } from "../words.js";
import { askCrew, askReason } from "./dialogs.js";
import { queue, standing } from "./standing.js";

/**
 * @import { Kept, Memory } from "../terminal/memory.js"
 * @import { Terminal } from "../terminal/terminal.js"
 */

/** A notice that has only just appeared cannot have been read: the tap was meant for the last. */
const READING_MS = 800;
/** How long a notice that the crew has picked keeps the frame from those that apply. */
const BROWSING_MS = 20_000;

export class Stage {
  /** @type {Kept | undefined} */
  shown;
  /** @type {Kept | undefined} */
  #picked;
  /** @type {Kept | undefined} */
  #newest;
  #browsing = 0;
  #reading = 0;
  #terminal;
  #redraw;

  /** @param {Terminal} terminal @param {() => void} redraw */
  constructor(terminal, redraw) {
    this.#terminal = terminal;
    this.#redraw = redraw;
    part("acknowledge").onclick = () => this.#answer(true);
    part("decline").onclick = () => this.#answer(false);
  }

  /** @param {Kept} [kept] none goes back to what matters most */
  pick(kept) {
    clearTimeout(this.#browsing);
    this.#picked = kept;
    if (kept) this.#browsing = setTimeout(() => this.pick(), BROWSING_MS);
    this.#redraw();
  }

  /** @param {Kept[]} arrivals */
  announce(arrivals) {
    this.#picked = undefined;
    this.#newest = queue(this.#terminal).find((kept) => arrivals.includes(kept));
  }

  draw() {
    const { memory } = this.#terminal;
    const applying = queue(this.#terminal);
    const waiting = applying.filter((kept) => standing(kept, memory).asks);
    const kept =
      memory.kept.find((each) => each === this.#picked) ??
      waiting[0] ??
      applying.find((each) => each === this.#newest) ??
      applying[0];
    if (kept !== this.shown) this.#turnTo(kept);
    const {
      asks = false,
      declined = false,
      tone = "",
      words = "",
    } = kept ? standing(kept, memory) : {};
    part("stage").className = asks ? "asks" : kept && !applying.includes(kept) ? "over" : "";
    show(part("notice"), kept ? wording(kept) : idle(memory));
    const others = waiting.filter((each) => each !== kept).length;
    show(
      part("standing"),
      words && el("strong", { class: `toned ${tone}` }, words),
      others > 0 &&
        el(
          "b",
          { class: "toned warn" },
          say(`${others} more to acknowledge`, `ほかに未受領 ${others}件`),
        ),
    );
    part("acknowledge").hidden = !asks && !declined;
    part("decline").hidden = !asks || !memory.crew;
    show(
      part("acknowledge"),
      memory.crew
        ? say("Acknowledge", "受領確認")
        : say("Sign on to acknowledge", "乗務登録して受領"),
    );
  }

  /** @param {Kept | undefined} kept */
  #turnTo(kept) {
    this.shown = kept;
    if (kept) kept.read = true;
    part("notice").scrollTop = 0;
    const lock = (/** @type {boolean} */ locked) => {
      for (const id of ["acknowledge", "decline"]) part(id).ariaDisabled = String(locked);
    };
    lock(true);
    clearTimeout(this.#reading);
    this.#reading = setTimeout(() => lock(false), READING_MS);
  }

  /** @param {boolean} complies */
  #answer(complies) {
    const [kept, terminal] = [this.shown, this.#terminal];
    const { crew } = terminal.memory;
    if (!kept || part("acknowledge").ariaDisabled === "true") return;
    if (!crew) return askCrew(terminal);
    /** @param {string} [reason] */
    const send = (reason) => {
      this.#picked = undefined;
      if (!this.#newest || this.#newest.read) this.#newest = kept;
      terminal.answer(kept, crew, complies, reason);
    };
    if (complies) send();
    else askReason(kept.notice, send);
  }
}

/** @param {Kept} kept */
function wording({ notice }) {
  const { kind, number, train, issued, round, wording: words } = notice;
  const again = round > 1 && say("passed to this crew", "引継ぎ");
  return [
    el(
      "p",
      { class: "about" },
      el("strong", {}, train),
      dotted(
        kind !== "passenger" && KINDS[kind],
        numbered(number),
        serviceClock(issued).slice(0, 5),
        again,
      ),
    ),
    el("h2", {}, local(words.title), " ", el("span", {}, local(words.place))),
    oldAndNew(words),
    el("p", { class: "words" }, local(words.words)),
  ];
}

/** @param {Memory} memory */
function idle({ board }) {
  let words = say("No notices", "通告はありません");
  if (!board) words = say("Waiting for the control room…", "指令所との接続を待っています…");
  if (board?.mismatch) words = say("Notices are being held back", "通告の配信を保留中です");
  const advice = say(
    "A new one appears here, with a sound.",
    "通告が届くと、音とともにここに表示します。",
  );
  return el(
    "div",
    { class: "idle" },
    el("h2", {}, words),
    board && !board.mismatch && hint(advice),
  );
}
