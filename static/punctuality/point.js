/** The chosen point: its days, and how its delay spread on one of them. */

import { Latest } from "../controlroom/live/latest.js";
import { el, part, show, walkByArrows } from "../controlroom/support/dom.js";
import { say } from "../controlroom/support/words.js";
import { SpreadChart } from "./spread.js";
import { AVERAGES, dayName, figure, LOADING, SCORES, sourceBadge } from "./words.js";

/**
 * @import { PunctualityDesk } from "./state.js"
 * @import { PointDay, PointSpread, Score } from "./wire.js"
 */

const ORIGINS = {
  "": "",
  primary: say("primary", "一次"),
  "knock-on": say("knock-on", "波及"),
  carried: say("carried", "持越し"),
};

/** @param {PunctualityDesk} desk */
export function mountPoint(desk) {
  /** @type {Latest<{days: PointDay[]}>} */
  const histories = new Latest(draw);
  /** @type {Latest<PointSpread>} */
  const spreads = new Latest(draw);
  const chart = new SpreadChart(part("spread"), part("spread-caption"));
  const table = part("point-days");
  /** Blank for the worst day. */
  let date = "";

  function draw() {
    const { chosen, by, edition } = desk;
    part("point").hidden = !chosen;
    if (!chosen) return;
    const { place, side } = chosen;
    const counted = describe(desk, chosen);
    const history = histories.read(`punctuality/point/?${desk.query(side, place)}`, edition);
    const days = history && !(history instanceof Error) ? history.days : [];
    const worst = days.toSorted((a, b) => b[by] - a[by] || b.dps - a.dps || b.delay - a.delay).at(0);
    const day = days.find((each) => each.date === date) ?? worst;
    /** @type {Score[]} */
    const scores = counted ? ["delay", "dps", "mdps", "passengers"] : ["delay", "dps", "mdps"];
    const shown = table.querySelector("[aria-current]");
    show(table, head(scores), el("tbody", {}, days.map((each) => row(each, scores, each === day))));
    const current = table.querySelector("[aria-current]");
    if (current !== shown) current?.scrollIntoView({ block: "nearest" });
    if (!day) {
      const none = say("It has no record on these days.", "この期間に実績はありません。");
      return chart.say(history instanceof Error ? history.message : history ? none : LOADING);
    }
    const spread = spreads.read(`punctuality/spread/?${desk.query(side, { ...place, last: day.date })}`, edition);
    if (!spread || spread instanceof Error) chart.say(spread?.message ?? LOADING);
    else chart.draw(spread, day, day === worst);
  }

  /** @param {PointDay} day @param {Score[]} scores @param {boolean} current */
  function row(day, scores, current) {
    const onclick = () => {
      date = day.date;
      draw();
    };
    return el(
      "tr",
      { "data-key": day.date, "aria-current": current && "true", onclick },
      el("th", { scope: "row" }, el("button", { class: "plain", tabindex: current ? 0 : -1 }, dayName(day.date))),
      scores.map((score) => el("td", { class: "number" }, figure(day[score]))),
      el("td", {}, ORIGINS[day.origin]),
    );
  }

  desk.watch(["chosen"], () => (date = ""));
  desk.watch(["chosen", "periods"], draw);
  part("close-point").onclick = () => {
    desk.set({ chosen: null });
    part("diagram-0").focus();
  };
  walkByArrows(table, "button");
}

/** @param {Score[]} scores */
function head(scores) {
  const titles = { ...SCORES, passengers: say("People", "人数") };
  const cells = scores.map((score) => el("th", { scope: "col", class: "number" }, titles[score]));
  const [day, kind] = [say("Day", "運転日"), say("Kind", "種別")].map((title) => el("th", { scope: "col" }, title));
  return el("thead", {}, el("tr", {}, day, cells, kind));
}

/**
 * Write the heading. A point that the filters leave out keeps the name that it had.
 * @param {PunctualityDesk} desk @param {NonNullable<PunctualityDesk["chosen"]>} chosen
 * @returns {boolean} whether its passengers are known
 */
function describe(desk, { place, side }) {
  const period = desk.period(side);
  const point = period?.find(place);
  if (!period || point === undefined) {
    show(part("point-summary"));
    return false;
  }
  const { scores, average } = period;
  const [late, days] = [scores.late_days[point], scores.days[point]];
  const [delay, dps, mdps] = [scores.delay, scores.dps, scores.mdps].map((each) => figure(each[average][point]));
  show(part("point-title"), period.name(point).join(" · "));
  show(
    part("point-summary"),
    scores.source === "simulated" && sourceBadge(scores.source),
    " ",
    desk.spans.length > 1 && `${"AB"[side]} · `,
    say(
      `Late on ${late} of ${days} days · ${average} delay ${delay} s, DPS ${dps}, MDPS ${mdps}`,
      `${days}日中${late}日遅延 · ${AVERAGES[average]}：遅延 ${delay}秒、DPS ${dps}、MDPS ${mdps}`,
    ),
  );
  return !!scores.passengers;
}
