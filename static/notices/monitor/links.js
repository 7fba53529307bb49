/** Where, when and at what speed the terminals' reports fail to get through. */

import { Latest } from "../../controlroom/live/latest.js";
import { banner, el, hint, part, show } from "../../controlroom/support/dom.js";
import { local, say } from "../../controlroom/support/words.js";

/** @import { LinkFailures, Rate } from "../wire.js" */

/** @param {import("./state.js").Monitor} monitor */
export function mountLinks(monitor) {
  /** @type {Latest<LinkFailures>} */
  const latest = new Latest(draw);

  function draw() {
    if (monitor.panel !== "links" || !monitor.day) return;
    const answer = latest.read(`${monitor.day.path}link-failures/`, monitor.age);
    if (answer instanceof Error) show(part("rates"), banner("bad", answer.message));
    else show(part("rates"), answer && tables(answer));
  }

  monitor.watch(["heartbeat", "panel", "date"], draw);
}

/** @param {LinkFailures} failures */
function tables({ by_place: places, by_hour: hours, by_speed: speeds }) {
  if (!hours.length)
    return [hint(say("No terminal has reported yet.", "端末からの報告はまだありません。"))];
  const worst = Math.max(...[...places, ...hours, ...speeds].map(share));
  const failing = places.filter(({ missed }) => missed);
  const clear = places.length - failing.length;
  return [
    failing.length > 0 && table(say("At or after", "駅（駅から先を含む）"), failing, worst),
    clear > 0 && hint(say(`Places with no failure: ${clear}.`, `不達のない箇所：${clear}`)),
    table(say("Speed", "速度"), speeds, worst),
    table(say("Hour", "時間帯"), hours, worst),
  ];
}

/** @param {Rate} rate */
const share = ({ missed, reports }) => missed / (reports || 1);

/** @param {string} title @param {Rate[]} rates @param {number} worst fills a bar */
function table(title, rates, worst) {
  const headings = [title, say("Missed", "不達／報告"), say("Share", "不達率"), el("span", { class: "spoken" }, say("Graph", "グラフ"))];
  const rows = rates.map((rate) =>
    el(
      "tr",
      {},
      el("th", { scope: "row" }, local(rate.name)),
      el("td", {}, `${rate.missed} / ${rate.reports}`),
      el("td", {}, `${(100 * share(rate)).toFixed(1)}%`),
      el(
        "td",
        {},
        el("div", { class: "bar", style: `width:${(100 * share(rate)) / (worst || 1)}%` }),
      ),
    ),
  );
  return el(
    "table",
    { "data-key": title },
    el(
      "thead",
      {},
      el(
        "tr",
        {},
        headings.map((words) => el("th", { scope: "col" }, words)),
      ),
    ),
    el("tbody", {}, rows),
  );
}
