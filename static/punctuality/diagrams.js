/** The timetable coloured by a score: one diagram for each period, on one scale and one axis. */

import { control, el, part, show } from "../controlroom/support/dom.js";
import { HOUR, MINUTE } from "../controlroom/support/time.js";
import { say } from "../controlroom/support/words.js";
import { Chart, zoomed } from "./chart.js";
import { Corridor, extend, runningTime } from "./corridor.js";
import { Scale } from "./scale.js";
import { AVERAGES, datesName, dayCount, figure, LOADING, scoreName, sourceBadge } from "./words.js";

/**
 * @import { Range, Subject } from "./chart.js"
 * @import { Strokes } from "./corridor.js"
 * @import { Period } from "./period.js"
 * @import { PunctualityDesk } from "./state.js"
 */

const SIDES = [0, 1];
/** Each dot is an element, so a pen with more than these has only its lines. */
const MOST_DOTS = 500;
const CLOSE_UP = 2 * HOUR;
const [LOOK_AHEAD, LONGEST_WAIT] = [12, 20 * MINUTE];

/** @param {PunctualityDesk} desk */
export function mountDiagrams(desk) {
  /** @type {Corridor[]} */
  let corridors = [];
  /** @type {(Subject | null)[]} */
  let subjects = [];
  /** @type {Range | null} null is the whole day */
  let range = null;
  /** @type {Range} */
  let whole = [0, HOUR];
  const picker = control("corridor");
  const corridor = () => corridors[Number(picker.value)];
  const charts = SIDES.map((side) => {
    return new Chart(part(`diagram-${side}`), move, (point) => {
      const place = desk.period(side)?.place(point);
      if (place) desk.set({ chosen: { place, side, onDiagram: true } });
    });
  });

  /** @param {Range | null} to */
  function move(to) {
    range = to;
    for (const side of SIDES) {
      const point = desk.period(side)?.find(desk.chosen?.place);
      const marked = subjects[side]?.spots.find(({ index }) => index === point);
      charts[side].draw(subjects[side] ?? null, range ?? whole, marked);
    }
  }

  function compose() {
    const periods = SIDES.flatMap((side) => desk.period(side) ?? []);
    const scale = new Scale(periods);
    const [first] = periods;
    const title = first && `${scoreName(first.by, first.scores.source)} · ${AVERAGES[first.average]}`;
    show(part("legend"), first && [el("li", {}, el("strong", {}, title)), ...scale.legend()]);
    subjects = SIDES.map((side) => {
      const period = desk.period(side);
      return period && corridor() ? subject(period, corridor(), scale) : null;
    });
    const usual = periods.flatMap(({ scores }) => scores.planned.filter((_, n) => !scores.rare[n]));
    const times = Float64Array.from(usual.length ? usual : (first?.scores.planned ?? [])).sort();
    if (times.length) whole = [times[0] - 5 * MINUTE, times[times.length - 1] + 5 * MINUTE];
    move(range);
  }

  /** Bring the chosen point into view, on a corridor that has its stop. */
  function reveal() {
    const { chosen } = desk;
    const period = chosen && desk.period(chosen.side);
    const point = period?.find(chosen?.place);
    if (!chosen || chosen.onDiagram || !period || point === undefined) return move(range);
    const [since, until] = range ?? whole;
    const half = Math.min(until - since, CLOSE_UP) / 2;
    range = [period.scores.planned[point] - half, period.scores.planned[point] + half];
    const other = corridors.findIndex((each) => each.y(chosen.place.stop) !== undefined);
    if (other < 0 || corridor().y(chosen.place.stop) !== undefined) return move(range);
    picker.value = String(other);
    compose();
  }

  desk.watch(["source", "filters"], () => (range = null));
  desk.watch(["periods"], () => {
    const before = corridor()?.name;
    const period = desk.period(0) ?? desk.period(1);
    if (period) corridors = Corridor.all(period.scores);
    show(picker, corridors.map(({ name }, value) => el("option", { value }, name)));
    picker.value = String(Math.max(0, corridors.findIndex(({ name }) => name === before)));
    compose();
  });
  desk.watch(["periods", "busy", "spans"], () => {
    part("figure-1").hidden = desk.spans.length < 2;
    part("diagrams").ariaBusy = String(desk.busy);
    for (const side of SIDES) show(part(`caption-${side}`), caption(desk, side));
  });
  desk.watch(["chosen"], reveal);
  picker.onchange = compose;
  part("zoom-in").onclick = () => move(zoomed(range ?? whole, 0.5));
  part("zoom-out").onclick = () => move(zoomed(range ?? whole, 2));
  part("whole-day").onclick = () => move(null);
}

/** @param {PunctualityDesk} desk @param {number} side */
function caption(desk, side) {
  const answer = desk.periods[side];
  const mark = desk.spans.length > 1 && el("strong", {}, "AB"[side]);
  const source = desk.source && sourceBadge(desk.source);
  if (desk.busy || !answer) return [mark, source, LOADING];
  if (answer instanceof Error) return [mark, el("span", { class: "toned bad", role: "alert" }, `✕ ${answer.message}`)];
  const none = say("No train runs in those hours. Choose others.", "この時間帯に列車はありません。時間帯を変更してください。");
  return [mark, source, answer.values.length ? datesName(answer.scores.dates) : none];
}

/**
 * Where a point's line goes next. One train id may stand for different runs on different days,
 * whose points then alternate, so it is the first that a train could reach in about that time.
 * @param {Period} period @param {Corridor} corridor @param {string[]} stops by point @param {number} point
 */
function onward({ scores: { train, planned, rare } }, corridor, stops, point) {
  for (let next = point + 1; next <= point + LOOK_AHEAD && train[next] === train[point]; next++) {
    const hop = rare[next] === rare[point] && corridor.hop(stops[point], stops[next]);
    if (!hop) continue;
    const [taken, usual] = [planned[next] - planned[point], runningTime(hop)];
    if (taken >= usual / 2 - 2 * MINUTE && taken <= 2 * usual + LONGEST_WAIT) return { next, hop };
  }
  return null;
}

/** @param {Period} period @param {Corridor} corridor @param {Scale} scale @returns {Subject} */
function subject(period, corridor, scale) {
  const { planned, days, source } = period.scores;
  const stops = period.scores.stop.map((stop) => period.scores.stops[stop].id);
  const bins = scale.bins(period);
  const heights = stops.map((stop) => corridor.y(stop));
  const hops = stops.map((stop, point) => {
    const found = onward(period, corridor, stops, point);
    if (found && stop !== stops[found.next]) [heights[point], heights[found.next]] = found.hop;
    return found;
  });
  const spots = heights
    .flatMap((y, index) => (y === undefined ? [] : { x: planned[index], y, index }))
    .sort((one, other) => period.values[other.index] - period.values[one.index]);

  /** Each point colours its line halfway to its neighbours. @type {Subject["traces"]} */
  function traces([since, until], secondsPerPixel) {
    /** @type {Strokes[]} */
    const strokes = scale.pens.map(() => ({ x: [], y: [] }));
    hops.forEach((found, point) => {
      if (!found) return;
      const { hop, next } = found;
      const [x0, x1] = [planned[point], planned[next]];
      if (x1 < since || x0 > until) return;
      const [x, y] = [(x0 + x1) / 2, (hop[0] + hop[1]) / 2];
      extend(strokes[bins[point]], x0, hop[0], x, y);
      extend(strokes[bins[next]], x, y, x1, hop[1]);
    });
    const weight = Math.max(0.6, Math.min(1, (20 / secondsPerPixel) ** 0.5));
    const near = spots.filter(({ x }) => x >= since && x <= until);
    const dots = Map.groupBy(near, ({ index }) => bins[index]);
    const drawn = scale.pens.map((pen, bin) => {
      const own = (bin && !pen.dash && dots.get(bin)) || [];
      const shown = own.length > MOST_DOTS ? [] : own;
      const marker = { color: pen.color, size: (2.5 + 1.5 * pen.width) * weight };
      return [
        { ...strokes[bin], mode: "lines", line: { ...pen, width: pen.width * weight } },
        { x: shown.map(({ x }) => x), y: shown.map(({ y }) => y), mode: "markers", marker },
      ];
    });
    // Rare points go behind the rest.
    return [...drawn.slice(-1), ...drawn.slice(0, -1)].flat();
  }

  /** @param {number} point */
  const describe = (point) => [
    period.name(point).join(" · "),
    ...(/** @type {const} */ (["delay", "dps", "mdps", "passengers"])).flatMap((score) => {
      const value = period.scores[score]?.[period.average][point];
      return value === undefined ? [] : `${scoreName(score, source)}: ${figure(value)}`;
    }),
    `${AVERAGES[period.average]} · ${dayCount(days[point])}`,
  ];
  return { rows: corridor.rows, traces, spots, describe };
}
