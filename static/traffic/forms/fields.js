/** The controls that forms are made of. Reading one that is not filled in throws `Incomplete`. */

import { button, el } from "../../controlroom/support/dom.js";
import { clock, exactClock, MINUTE, readClock } from "../../controlroom/support/time.js";
import { folded, local, say } from "../../controlroom/support/words.js";

/** @import { Station } from "../live/wire.js" */

/** Its message says what the form still needs. */
export class Incomplete extends Error {}

/** For `catch`: anything but Incomplete is a bug. @param {unknown} error */
export function incomplete(error) {
  if (error instanceof Incomplete) return error;
  throw error;
}

/** @template Value */
export class Choice {
  control = el("select");
  /** @type {[label: string, value: Value][]} */
  #options = [];

  /** @param {string} label @param {[label: string, value: Value][]} options */
  constructor(label, options) {
    this.node = labelled(label, this.control);
    this.offer(options);
  }

  /** Replace the options, keeping the choice if it is still among them. @param {[string, Value][]} options */
  offer(options) {
    const chosen = this.#options[this.control.selectedIndex]?.[1];
    this.#options = options;
    this.control.replaceChildren(...options.map(([label]) => el("option", {}, label)));
    this.value = chosen;
  }

  get value() {
    return this.#options[this.control.selectedIndex]?.[1];
  }

  set value(wanted) {
    const index = this.#options.findIndex(([, value]) => value === wanted);
    this.control.selectedIndex = Math.max(0, index);
  }
}

/** @extends {Choice<string>} the station's id; empty until one is chosen */
export class StationChoice extends Choice {
  #label;

  /** @param {string} label @param {Station[]} stations */
  constructor(label, stations) {
    super(label, [option(say("Choose…", "選択…"), ""), ...stations.map(({ id, name }) => option(local(name), id))]);
    this.#label = label;
  }

  read() {
    if (this.value) return this.value;
    throw new Incomplete(
      say(`Choose a station in “${this.#label}”.`, `「${this.#label}」を選んでください。`),
    );
  }
}

/** A time of the railway's own clock. The browser's time input would follow its locale instead. */
export class TimeField {
  control = el("input", { inputmode: "numeric", autocomplete: "off", size: 8 });
  #near;

  /**
   * @param {string} label
   * @param {number} instant where it starts; what is typed is read as the nearest such time
   * @param {string} [blank] what leaving it empty means. With this, it starts empty
   */
  constructor(label, instant, blank) {
    this.#near = instant;
    this.control.placeholder = blank ?? "HH:MM";
    if (!blank) this.write(instant);
    this.control.onkeydown = (event) => {
      const minutes = { ArrowUp: 1, ArrowDown: -1 }[event.key];
      if (!minutes) return;
      event.preventDefault();
      this.#step(minutes);
    };
    const steps = [-1, 5].map((minutes) =>
      button(minutes < 0 ? "−1" : "+5", () => this.#step(minutes), { tabindex: -1 }),
    );
    this.control.ariaLabel = label;
    this.node = labelled(label, el("span", { class: "stepper" }, this.control, steps));
  }

  get empty() {
    return !this.control.value.trim();
  }

  /** @param {number} instant */
  write(instant) {
    this.#near = instant;
    this.control.value = Math.floor(instant) % MINUTE ? exactClock(instant) : clock(instant);
  }

  read() {
    const instant = readClock(this.control.value, this.#near);
    this.control.ariaInvalid = String(instant === null);
    if (instant !== null) return instant;
    throw new Incomplete(
      say(
        "Write the time as 08:05 or 08:05:30.",
        "時刻は 08:05 または 08:05:30 の形で入力してください。",
      ),
    );
  }

  /** @param {number} minutes */
  #step(minutes) {
    this.write((readClock(this.control.value, this.#near) ?? this.#near) + minutes * MINUTE);
    this.control.dispatchEvent(new Event("input", { bubbles: true }));
  }
}

export class TextField {
  #label;

  /** @param {string} label @param {Record<string, unknown>} [attributes] */
  constructor(label, attributes = {}) {
    this.control = el("input", { autocomplete: "off", ...attributes });
    this.node = labelled(label, this.control);
    this.#label = label;
  }

  read() {
    if (folded(this.control.value)) return this.control.value.trim();
    throw new Incomplete(
      say(`Fill in “${this.#label}”.`, `「${this.#label}」を入力してください。`),
    );
  }
}

/** @param {string} label @param {boolean} [checked] */
export function checkbox(label, checked = false) {
  const control = el("input", { type: "checkbox", checked });
  return { control, node: el("label", { class: "check wide" }, control, label) };
}

/** @template Value @param {string} label @param {Value} value @returns {[string, Value]} */
export const option = (label, value) => [label, value];

/** A whole minute, so many from now. @param {import("../state.js").Desk} desk @param {number} minutes */
export const minutesOn = (desk, minutes) => (Math.ceil(desk.present / MINUTE) + minutes) * MINUTE;

/** The corridor's stations in order, and then the others by name. @param {import("../state.js").Desk} desk */
export function stationsToOffer({ corridor, live }) {
  const near = corridor?.stations ?? [];
  const ids = new Set(near.map(({ id }) => id));
  const others = live.at(-1)?.timetable.stations.filter(({ id }) => !ids.has(id)) ?? [];
  return [...near, ...others.sort((a, b) => local(a.name).localeCompare(local(b.name)))];
}

/** @param {string} label @param {HTMLElement} control */
function labelled(label, control) {
  return el("label", { class: "field" }, el("span", {}, label), control);
}
