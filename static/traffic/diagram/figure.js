/**
 * A scene as a Plotly figure. Strokes of one style share a trace, which is what keeps redrawing fast.
 * Names and numbers are left to the overlay: Plotly would read them as markup, and cannot slant them.
 */

import { clock, HOUR, MINUTE, timeOfDay } from "../../controlroom/support/time.js";
import { COLOURS, FONT, routeColour } from "../support/colours.js";

/**
 * @import { Scene } from "./scene.js"
 * @import { Kind, Mark } from "./strokes.js"
 */

/** The room above the plot for the time axis. The strip's style sheet leaves the same. */
export const AXIS_PX = 24;

export const CONFIG = {
  displayModeBar: false,
  doubleClick: false,
  scrollZoom: false,
  showAxisDragHandles: false,
  showSendToCloud: false,
  showTips: false,
};

/** @type {Record<Kind, {width: number, dash?: string, color?: string}>} from the back to the front */
const LINES = {
  plan: { width: 1, dash: "1.5px,3px", color: COLOURS.muted },
  cancelled: { width: 1, dash: "6px,4px", color: COLOURS.bad },
  unformed: { width: 1.3, dash: "9px,3px,2px,3px", color: COLOURS.warn },
  turn: { width: 1 },
  forecast: { width: 1.1 },
  actual: { width: 2.2 },
  preview: { width: 1.4, dash: "7px,3px", color: COLOURS.text },
};

/** @type {Record<Mark["kind"], {symbol: string, size: number, color: string}>} */
const MARKS = {
  out: { symbol: "circle-open", size: 8, color: COLOURS.text },
  in: { symbol: "triangle-up-open", size: 9, color: COLOURS.text },
  away: { symbol: "diamond-open", size: 6, color: COLOURS.muted },
  held: { symbol: "square", size: 8, color: COLOURS.bad },
  cancelled: { symbol: "x-thin-open", size: 7, color: COLOURS.bad },
  unformed: { symbol: "square-open", size: 6, color: COLOURS.warn },
  warned: { symbol: "star", size: 10, color: COLOURS.bad },
  full: { symbol: "circle", size: 7, color: COLOURS.text },
  complaint: { symbol: "triangle-down", size: 11, color: COLOURS.complaint },
};

const TICK_STEPS = [1, 2, 5, 10, 15, 30, 60, 120, 180].map((minutes) => minutes * MINUTE);
const TICK_PX = 56;

/** @param {string} kind of incident */
export function boxColour(kind) {
  if (kind === "preview") return COLOURS.text;
  return kind === "blockage" || kind === "failed_train" ? COLOURS.bad : COLOURS.warn;
}

/** @param {import("./strokes.js").Stroke} stroke */
export const trainColour = ({ day, train, warned, band }) =>
  band?.colour ?? (warned ? COLOURS.bad : routeColour(day.timetable.routes, train.route));

/** @param {Scene} scene @param {number} secondsPerPixel */
export function traces({ lines: strokes, marks, boxes }, secondsPerPixel) {
  // A whole day would be a blot at the widths that suit an hour.
  const weight = Math.max(0.4, Math.min(1, (12 / secondsPerPixel) ** 0.5));
  const previewing = strokes.some(({ kind }) => kind === "preview");
  const lines = Object.entries(LINES).flatMap(([kind, style]) => {
    const ofKind = strokes.filter((stroke) => stroke.kind === kind);
    const byColour = Map.groupBy(ofKind, (stroke) => style.color ?? trainColour(stroke));
    return [...byColour].map(([color, alike]) => ({
      name: kind,
      mode: "lines",
      x: alike.flatMap(({ points }) => [...points.map(({ x }) => x), null]),
      y: alike.flatMap(({ points }) => [...points.map(({ y }) => y), null]),
      line: { ...style, color, width: style.width * weight * (alike[0].band?.width ?? 1) },
      opacity: previewing && kind !== "preview" ? 0.5 : kind === "plan" ? 0.75 : 1,
    }));
  });
  const points = [...Map.groupBy(marks, ({ kind }) => kind)].map(([kind, alike]) => ({
    name: `${kind} marks`,
    mode: "markers",
    x: alike.map(({ x }) => x),
    y: alike.map(({ y }) => y),
    marker: { ...MARKS[kind], size: MARKS[kind].size * weight, line: { width: 0 } },
  }));
  // Not `shapes`: `Plotly.react` can leave one on screen after it has gone.
  const shades = boxes.map(({ kind, since, until, top, bottom }) => ({
    name: `${kind} box`,
    mode: "none",
    x: [since, until, until, since],
    y: [top, top, bottom, bottom],
    fill: "toself",
    fillcolor: boxColour(kind),
    opacity: 0.24,
  }));
  // Plotly draws no axes without a trace.
  return [{ x: [], y: [] }, ...shades, ...lines, ...points];
}

/** @param {Scene} scene @param {import("./projection.js").Projection} projection */
export function layout({ corridor, range }, { since, until, width, height, secondsPerPixel }) {
  const axis = { zeroline: false, automargin: false };
  /** @param {boolean} turnback */
  const rowsOf = (turnback) =>
    corridor.rows.filter(({ station }) => !!station.turnback === turnback).map(({ y }) => y);
  return {
    width,
    height: height + AXIS_PX,
    margin: { l: 0, r: 0, t: AXIS_PX, b: 0 },
    paper_bgcolor: "rgba(0,0,0,0)",
    plot_bgcolor: COLOURS.paper,
    font: { family: FONT, size: 11, color: COLOURS.muted },
    showlegend: false,
    hovermode: false,
    dragmode: "pan",
    xaxis: {
      ...axis,
      ...timeTicks(range, secondsPerPixel),
      type: "linear",
      range: [since, until],
      side: "top",
      tickangle: 0,
      gridcolor: COLOURS.grid,
    },
    yaxis: {
      ...axis,
      type: "linear",
      range: [corridor.height, 0],
      fixedrange: true,
      showticklabels: false,
      tickvals: rowsOf(true),
      gridcolor: COLOURS.strongGrid,
      minor: { tickvals: rowsOf(false), showgrid: true, gridcolor: COLOURS.grid },
    },
  };
}

/** Ticks at round times of the railway's own clock. @param {[number, number]} range @param {number} secondsPerPixel */
function timeTicks([since, until], secondsPerPixel) {
  const step = TICK_STEPS.find((seconds) => seconds >= TICK_PX * secondsPerPixel) ?? 6 * HOUR;
  const first = Math.floor(since) - (timeOfDay(since) % step);
  const tickvals = Array.from({ length: (until - first) / step + 1 }, (_, n) => first + n * step);
  return { tickvals, ticktext: tickvals.map(clock) };
}
