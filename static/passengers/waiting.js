/** People waiting: each station's worst moment, and one station over time against the plan. */

import { button, el, part, show, walkByArrows } from "../controlroom/support/dom.js";
import { Plotly } from "../controlroom/support/plotly.js";
import { clock, MINUTE, timeOfDay } from "../controlroom/support/time.js";
import { counted, local, say } from "../controlroom/support/words.js";
import { COLOURS, FONT } from "../traffic/support/colours.js";

const CONFIG = { displayModeBar: false, showSendToCloud: false, showTips: false };
const MOST_TICKS = 9;

/** @param {import("./state.js").PassengerDesk} desk */
export function mountWaiting(desk) {
  /** The id of the station that was chosen. Until then the chart follows the worst. */
  let chosen = "";

  function draw() {
    const { report, day, stations } = desk;
    part("chart").hidden = !report;
    if (!report || !day) return show(part("stations"));
    const rows = stations
      .map((station, index) => {
        const forecast = report.waiting.forecast[index] ?? [];
        const planned = report.waiting.planned[index] ?? [];
        const peaks = [forecast, planned].map((people) => Math.max(0, ...people));
        const extra = Math.max(0, peaks[0] - peaks[1]);
        return { id: station.id, name: local(station.name), forecast, planned, extra, peaks };
      })
      .filter(({ peaks }) => peaks.some(Boolean))
      .sort((one, other) => other.extra - one.extra || other.peaks[0] - one.peaks[0]);
    const current = rows.find(({ id }) => id === chosen) ?? rows.at(0);
    const listed = rows.map(({ id, name, extra, peaks }) => {
      const choose = () => {
        chosen = id;
        draw();
      };
      const here = id === current?.id;
      const opener = button(name, () => {}, { class: "plain", tabindex: here ? 0 : -1 });
      return el(
        "tr",
        { "data-key": id, "aria-current": here && "true", onclick: choose },
        el("th", { scope: "row", class: "wide", title: name }, opener),
        peaks.map((people) => el("td", {}, counted(people))),
        el("td", { class: "toned warn" }, extra > 0 && `+${counted(extra)}`),
      );
    });
    show(part("stations"), listed);
    show(
      part("chart-title"),
      current
        ? say(`People waiting at ${current.name}`, `${current.name}の滞留人数`)
        : say("No one is waiting in these hours.", "この時間帯の滞留はありません。"),
    );
    part("chart").hidden = !current;
    const instants = report.waiting.moments.map((moment) => day.start + moment);
    if (current) plot(instants, current, desk.present);
  }

  walkByArrows(part("stations"), "button");
  desk.watch(["report"], draw);
  addEventListener("resize", draw);
}

/** Names stay out of the figure, since Plotly would read them as markup.
 * @param {number[]} x @param {{forecast: number[], planned: number[]}} people @param {number} now
 */
function plot(x, { forecast, planned }, now) {
  const chart = part("chart");
  const common = { x, text: x.map(clock), mode: "lines", hovertemplate: "%{text}  %{y:,}" };
  const top = 1.05 * Math.max(...forecast, ...planned);
  const step = 30 * MINUTE * Math.ceil(x.length / 30 / MOST_TICKS);
  const tickvals = x.filter((instant) => timeOfDay(instant) % step < MINUTE);
  const axis = { fixedrange: true, zeroline: false, ticklabelstandoff: 6, gridcolor: COLOURS.grid };
  const plan = { color: COLOURS.muted, width: 1.2, dash: "dot" };
  const traces = [
    { ...common, name: say("Plan", "所定"), y: planned, line: plan },
    { ...common, name: say("Forecast", "予測"), y: forecast, line: { color: COLOURS.accent } },
    {
      name: say("Now", "現在"),
      x: [now, now],
      y: [0, top],
      mode: "lines",
      hoverinfo: "skip",
      line: { color: COLOURS.text, width: 1 },
    },
  ];
  const layout = {
    width: chart.clientWidth,
    height: chart.clientHeight,
    margin: { l: 54, r: 16, t: 30, b: 28 },
    paper_bgcolor: "rgba(0,0,0,0)",
    plot_bgcolor: "rgba(0,0,0,0)",
    font: { family: FONT, size: 12, color: COLOURS.muted },
    legend: { orientation: "h", x: 0, y: 1, yanchor: "bottom" },
    xaxis: { ...axis, range: [x[0], x.at(-1)], tickvals, ticktext: tickvals.map(clock) },
    yaxis: { ...axis, range: [0, top], tickformat: "," },
  };
  Plotly.react(chart, traces, layout, CONFIG);
}
