/** The points in order of their score, and the exports. */

import { API } from "../controlroom/live/api.js";
import { badge, el, part, show, walkByArrows } from "../controlroom/support/dom.js";
import { say } from "../controlroom/support/words.js";
import { keyOf } from "./period.js";
import { AVERAGES, figure, SCORES, signed, sourceBadge } from "./words.js";

/**
 * @import { Period } from "./period.js"
 * @import { PunctualityDesk } from "./state.js"
 * @typedef {{title: string, cell: (point: number) => string | Node, sorted?: boolean}} Column
 */

const PAGE = 100;

/** @param {PunctualityDesk} desk */
export function mountRanking(desk) {
  const table = part("ranks");
  let listed = PAGE;

  function draw() {
    const period = desk.period(0);
    part("exports").hidden = !period;
    part("more").hidden = !period || period.scores.ranking.length <= listed;
    show(part("ranking-note"), period && note(period, desk.periods.length > 1));
    if (!period) return show(table);
    const columns = desk.periods.length > 1 ? compared(period, desk.period(1)) : alone(period);
    const chosen = period.find(desk.chosen?.place);
    const points = period.scores.ranking.slice(0, listed);
    // A point picked on the diagram may rank far down, or not at all.
    if (chosen !== undefined && !points.includes(chosen)) points.unshift(chosen);
    const head = el(
      "tr",
      {},
      el("th", { scope: "col" }, "#"),
      el("th", { scope: "col" }, say("Point", "列車・駅")),
      columns.map(({ title, sorted }) => el("th", { scope: "col", class: classOf(sorted) }, title)),
    );
    const rows = points.map((point) => row(desk, period, columns, point, chosen ?? points[0]));
    show(table, el("thead", {}, head), el("tbody", {}, rows));
  }

  desk.watch(["periods", "chosen"], () => {
    draw();
    table.querySelector("[aria-current]")?.scrollIntoView({ block: "nearest" });
  });
  desk.watch(["periods"], () => desk.chosen || table.parentElement?.scrollTo(0, 0));
  desk.watch(["periods", "busy"], () => {
    const query = desk.query(0, { by: desk.by, average: desk.average });
    table.ariaBusy = String(desk.busy);
    part("export-scope").hidden = desk.spans.length < 2;
    part("export-ranking").setAttribute("href", `${API}punctuality/ranking.csv?${query}`);
    part("export-records").setAttribute("href", `${API}records/stop_visits.csv?${query}`);
  });
  part("more").onclick = () => {
    listed += PAGE;
    draw();
  };
  walkByArrows(table, "button");
}

/** @param {boolean} [sorted] */
const classOf = (sorted) => (sorted ? "number sorted" : "number");

/** @param {PunctualityDesk} desk @param {Period} period @param {Column[]} columns @param {number} point @param {number} tabStop */
function row(desk, period, columns, point, tabStop) {
  const place = period.place(point);
  const [train, where] = period.name(point);
  const { ranking, rare } = period.scores;
  const name = el(
    "button",
    { class: "plain", tabindex: point === tabStop ? 0 : -1, title: `${train} · ${where}` },
    el("strong", {}, rare[point] && badge("warn", say("rare", "僅少")), ` ${train}`),
    el("small", { class: "hint" }, where),
  );
  return el(
    "tr",
    {
      "data-key": keyOf(place),
      "aria-current": desk.chosen && keyOf(desk.chosen.place) === keyOf(place) && "true",
      onclick: () => desk.set({ chosen: { place, side: 0, onDiagram: false } }),
    },
    el("td", { class: "hint" }, String(ranking.indexOf(point) + 1 || "–")),
    el("th", { scope: "row", class: "wide" }, name),
    columns.map(({ cell, sorted }) => el("td", { class: classOf(sorted) }, cell(point))),
  );
}

/** @param {Period} period @returns {Column[]} */
function alone({ scores, averages, by, average }) {
  const people = by !== "passengers" && scores.passengers?.[average];
  /** @type {(title: string, values: number[], sorted?: boolean) => Column} */
  const column = (title, values, sorted) => ({ title, sorted, cell: (point) => figure(values[point]) });
  return [
    ...(/** @type {const} */ (["median", "mean"])).map((kind) =>
      column(`${SCORES[by]}\n${AVERAGES[kind]}`, averages[kind], kind === average),
    ),
    column(say("Days on\nrecord", "実績\n日数"), scores.days),
    column(say("Primary\ndays", "一次\n遅延日"), scores.primary_days),
    column(say("Knock-on\ndays", "波及\n遅延日"), scores.knock_on_days),
    ...(people ? [column(`${say("People", "影響人数")}\n${AVERAGES[average]}`, people)] : []),
  ];
}

/** @param {Period} before @param {Period | null} after @returns {Column[]} */
function compared(before, after) {
  /** @param {number} point @param {number[] | undefined} column of `after` */
  const later = (point, column) => column?.[after?.find(before.place(point)) ?? -1];
  /** @param {number | undefined} value */
  const known = (value) => (value === undefined ? "–" : figure(value));
  /** @param {number} point */
  function change(point) {
    const value = later(point, after?.values);
    if (value === undefined) return "–";
    const by = value - before.values[point];
    return el("span", { class: `toned ${by > 0 ? "bad" : by < 0 ? "good" : ""}` }, signed(by));
  }
  const score = SCORES[before.by];
  return [
    { title: `A\n${score}`, cell: (point) => figure(before.values[point]), sorted: true },
    { title: `B\n${score}`, cell: (point) => known(later(point, after?.values)) },
    { title: say("Change\nB − A", "増減\nB − A"), cell: change },
    {
      title: say("Days\nA / B", "実績日数\nA / B"),
      cell: (point) => `${before.scores.days[point]} / ${known(later(point, after?.scores.days))}`,
    },
  ];
}

/** @param {Period} period @param {boolean} comparing */
function note({ scores, average }, comparing) {
  const estimated = scores.passengers && scores.source !== "imported";
  return [
    sourceBadge(scores.source),
    " ",
    comparing
      ? say(`Ranked by the ${average} in period A. `, `期間Aの${AVERAGES[average]}の順です。`)
      : say(
          "Primary: the delay began here. Knock-on: it came from another train. ",
          "一次遅延はこの点で発生した遅延、波及遅延は他の列車から受けた遅延です。",
        ),
    estimated && say("The people affected are an estimate. ", "影響人数は推定値です。"),
    scores.rare.includes(true) &&
      say(
        "Rare points, on record for under a quarter of the days, come last.",
        "実績が期間の4分の1未満の点（僅少）は最後に並べます。",
      ),
  ];
}
