/** How one point's delay spread on one day, drawn over the trains as they really ran. */

import { el, show } from "../controlroom/support/dom.js";
import { MINUTE } from "../controlroom/support/time.js";
import { local, say, trainCount } from "../controlroom/support/words.js";
import { COLOURS } from "../traffic/support/colours.js";
import { Chart } from "./chart.js";
import { Corridor, extend } from "./corridor.js";
import { key } from "./scale.js";
import { dayName, eventName, figure, signed } from "./words.js";

/**
 * @import { Range, Spot, Subject } from "./chart.js"
 * @import { PointDay, PointSpread } from "./wire.js"
 */

const PENS = {
  planned: { color: COLOURS.muted, width: 1, dash: "2px,3px" },
  actual: { color: COLOURS.strongGrid, width: 1.2 },
  along: { color: COLOURS.warn, width: 2 },
  across: { color: COLOURS.bad, width: 3.5 },
};
const KEYS = [
  key(PENS.planned, say("plan", "所定")),
  key(PENS.along, say("same train", "同一列車")),
  key(PENS.across, say("to another", "他列車へ")),
];
const [AROUND, ROWS_AROUND] = [8 * MINUTE, 2];

export class SpreadChart {
  /** @type {PointSpread | null} */
  #spread = null;
  /** @type {Subject | null} */
  #subject = null;
  /** @type {Spot | undefined} */
  #origin;
  #chart;
  #caption;

  /** @param {HTMLElement} host @param {HTMLElement} caption */
  constructor(host, caption) {
    this.#caption = caption;
    this.#chart = new Chart(host, (range) => this.#move(range));
  }

  /** Words in the picture's place. @param {string} words */
  say(words) {
    this.#spread = this.#subject = null;
    show(this.#caption, words);
    this.#move([0, AROUND]);
  }

  /** @param {PointSpread} spread @param {PointDay} day @param {boolean} worst */
  draw(spread, day, worst) {
    const { events, origin, arcs } = spread;
    if (origin === null) return this.say(say("It has no record on that day.", "この日の実績はありません。"));
    const reached = [...new Set([origin, ...arcs.flat()])];
    const stops = reached.map((event) => spread.stops[events[event][1]].id);
    const corridor = corridorOf(spread, stops);
    const trains = new Set(reached.map((event) => events[event][0]));
    const hidden = stops.filter((stop) => corridor?.y(stop) === undefined).length;
    const count = figure(day.dps);
    const summary = arcs.length
      ? say(`reached ${count} ${day.dps === 1 ? "point" : "points"} on ${trainCount(trains.size)}`, `${trainCount(trains.size)}・${count}点に波及`)
      : say("no delay spread from here", "波及なし");
    show(
      this.#caption,
      el("strong", {}, dayName(day.date), worst && arcs.length > 0 && say(", its worst day", "（最大の日）")),
      el("span", {}, summary, hidden > 0 && say(` (${hidden} off this corridor)`, `（うち${hidden}点は区間外）`)),
      el("span", { class: "hint" }, KEYS.flatMap((each) => [...each, "\u2003"])),
    );
    if (spread === this.#spread) return;
    this.#spread = spread;
    this.#subject = corridor && subject(spread, corridor, trains);
    this.#origin = this.#subject?.spots.find(({ index }) => index === origin);
    const times = reached.map((event) => events[event][4]).sort((a, b) => a - b);
    this.#move([times[0] - AROUND, times[times.length - 1] + AROUND]);
  }

  /** @param {Range} range */
  #move(range) {
    this.#chart.draw(this.#subject, range, this.#origin);
  }
}

/** The stretch that shows most of it. @param {PointSpread} spread @param {string[]} stops the origin's first */
function corridorOf(spread, stops) {
  /** @param {Corridor} corridor */
  const shown = (corridor) => stops.filter((stop) => corridor.y(stop) !== undefined).length;
  const fitting = Corridor.all(spread).filter((each) => each.y(stops[0]) !== undefined);
  const rows = fitting.sort((one, other) => shown(other) - shown(one)).at(0)?.rows;
  if (!rows) return null;
  const used = rows.map(({ id }) => stops.includes(id));
  const first = Math.max(0, used.indexOf(true) - ROWS_AROUND);
  return new Corridor(rows.slice(first, used.lastIndexOf(true) + ROWS_AROUND + 1));
}

/** @param {PointSpread} spread @param {Corridor} corridor @param {Set<number>} trains that it reached @returns {Subject} */
function subject(spread, corridor, trains) {
  const { events, arcs } = spread;
  const stops = events.map(([, stop]) => spread.stops[stop].id);
  const [planned, actual, along, across] = Object.values(PENS).map((line) => {
    return { x: [], y: [], mode: "lines", line };
  });
  /** @param {import("./corridor.js").Strokes} strokes @param {number} from @param {number} to @param {3 | 4} time */
  function join(strokes, from, to, time) {
    const hop = corridor.hop(stops[from], stops[to]);
    if (hop) extend(strokes, events[from][time], hop[0], events[to][time], hop[1]);
  }
  events.forEach(([train], event) => {
    if (events[event + 1]?.[0] !== train) return;
    join(actual, event, event + 1, 4);
    if (trains.has(train)) join(planned, event, event + 1, 3);
  });
  for (const [from, to] of arcs.toSorted(([a], [b]) => a - b)) {
    join(events[from][0] === events[to][0] ? along : across, from, to, 4);
  }
  return {
    rows: corridor.rows,
    // Plotly writes into the traces that it is given.
    traces: () => structuredClone([planned, actual, along, across]),
    spots: stops.flatMap((stop, index) => {
      const y = corridor.y(stop);
      return y === undefined ? [] : { x: events[index][4], y, index };
    }),
    describe(index) {
      const [train, stop, event, plan, ran] = events[index];
      return [
        `${local(spread.trains[train].name)} · ${eventName(spread, stop, event, plan)}`,
        say(`${signed(ran - plan)} s on the plan`, `所定比 ${signed(ran - plan)}秒`),
      ];
    },
  };
}
