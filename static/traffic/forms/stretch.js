/** The fields for a stretch of line: its two ends, and one of its running lines. */

import { local, say } from "../../controlroom/support/words.js";
import { sectionsAlong } from "../line/corridor.js";
import { shortestPath } from "../line/paths.js";
import { Choice, Incomplete, option, StationChoice, stationsToOffer } from "./fields.js";

export class Stretch {
  #desk;

  /** @param {import("../state.js").Desk} desk @param {string} anyLine what naming no line means */
  constructor(desk, anyLine) {
    const stations = stationsToOffer(desk);
    this.#desk = desk;
    this.anyLine = anyLine;
    this.from = new StationChoice(say("From", "始点駅"), stations);
    this.to = new StationChoice(say("To", "終点駅"), stations);
    this.line = new Choice(say("Line", "線路"), [option(anyLine, "")]);
    this.line.node.classList.add("wide");
    this.nodes = [this.from.node, this.to.node, this.line.node];
    let endChosen = false;
    this.from.control.oninput = () => {
      // Most incidents are in one section, so the far end follows until it is chosen itself.
      if (!endChosen) this.to.value = this.#neighbour();
      this.#offerLines();
    };
    this.to.control.oninput = () => {
      endChosen = true;
      this.#offerLines();
    };
  }

  /** @param {string} a @param {string} b */
  set(a, b) {
    [this.from.value, this.to.value] = [a, b];
    this.#offerLines();
  }

  /** The stations from end to end. */
  get path() {
    return shortestPath(this.#timetable, this.from.value, this.to.value) ?? [];
  }

  read() {
    const [a, b] = [this.from.read(), this.to.read()];
    if (a === b)
      throw new Incomplete(say("Choose two different stations.", "異なる2駅を選んでください。"));
    return { a, b, line: this.line.value || undefined };
  }

  get #timetable() {
    return this.#desk.live[this.#desk.live.length - 1].timetable;
  }

  #neighbour() {
    const here = this.from.value;
    const leg = this.#desk.corridor?.legs.find((stations) => stations.includes(here)) ?? [];
    return leg[leg.indexOf(here) + 1] ?? leg.at(-2) ?? "";
  }

  /** Only a line that runs the whole way can be named. */
  #offerLines() {
    const { path } = this;
    const sections = sectionsAlong(this.#timetable, path);
    const lines = (sections[0]?.lines ?? []).filter(({ id }) =>
      sections.every(
        (section) => section.lines.length > 1 && section.lines.some((l) => l.id === id),
      ),
    );
    const options = lines.map(({ id, origin }) => {
      const end = origin === path[0] ? path.at(-1) : path[0];
      const towards = this.#timetable.stations.find((station) => station.id === end);
      const name = origin && towards && local(towards.name);
      const way = name ? say(`towards ${name}`, `${name}方面`) : say("both ways", "上下共用");
      return option(`${lineName(id)} · ${way}`, id);
    });
    this.line.offer([option(this.anyLine, ""), ...options]);
  }
}

/** @param {string} id */
function lineName(id) {
  return { down: say("Down line", "下り線"), up: say("Up line", "上り線") }[id] ?? id;
}
