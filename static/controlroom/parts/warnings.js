/** A list of warnings, from which some may be picked for a repair. */

import { button, el, hint, show } from "../support/dom.js";
import { clock } from "../support/time.js";
import { local, say } from "../support/words.js";

/** @import { Warning } from "../../traffic/live/wire.js" */

export const SEVERITIES = {
  urgent: { tone: "bad", name: say("▲ Urgent", "▲ 緊急") },
  caution: { tone: "warn", name: say("● Caution", "● 注意") },
};

export class WarningList {
  /** @type {Warning[]} */
  #warnings = [];
  /** @type {Set<string>} kept this way round, so that a new warning starts picked */
  #unpicked = new Set();
  #host;
  #options;

  /**
   * @param {HTMLElement} host
   * @param {object} options
   * @param {string} options.empty what to say when there is none
   * @param {(warning: Warning) => void} options.onShow
   * @param {() => void} [options.onPick] left out, there are no tick boxes
   * @param {(warning: Warning) => string} [options.note] the small print; by default the advice
   */
  constructor(host, options) {
    this.#host = host;
    this.#options = options;
    host.classList.add("warning-list");
  }

  /** Their ids. */
  get picked() {
    return this.#warnings.map(({ id }) => id).filter((id) => !this.#unpicked.has(id));
  }

  /** @param {string[]} ids */
  pick(ids) {
    this.#unpicked = new Set(this.#warnings.map(({ id }) => id)).difference(new Set(ids));
    this.#tick();
    this.#options.onPick?.();
  }

  /** @param {Warning[]} warnings @param {number} start of their day */
  draw(warnings, start) {
    this.#warnings = warnings;
    this.#unpicked = this.#unpicked.intersection(new Set(warnings.map(({ id }) => id)));
    const entries = warnings.map((warning) => this.#entry(warning, start));
    show(this.#host, entries, !entries.length && hint(this.#options.empty));
    this.#tick();
  }

  #tick() {
    for (const box of this.#host.querySelectorAll("input")) {
      box.checked = !this.#unpicked.has(box.value);
    }
  }

  /** @param {Warning} warning @param {number} start */
  #entry(warning, start) {
    const { onShow, onPick, note = ({ advice }) => local(advice) } = this.#options;
    const { id, severity, words, time } = warning;
    const { tone, name } = SEVERITIES[severity];
    const onchange = () => {
      if (!this.#unpicked.delete(id)) this.#unpicked.add(id);
      onPick?.();
    };
    const cells = [
      el("span", {}, clock(start + time), el("small", { class: "toned" }, name)),
      el("span", {}, local(words), el("small", { class: "hint" }, note(warning))),
    ];
    return el(
      "div",
      { class: tone, "data-key": id },
      onPick && el("input", { type: "checkbox", value: id, "aria-label": local(words), onchange }),
      button(cells, () => onShow(warning), { class: "plain" }),
    );
  }
}
