/** The loss and its parts, and the complaints. */

import { banner, el, hint, part, show } from "../controlroom/support/dom.js";
import { clock } from "../controlroom/support/time.js";
import { counted, local, say } from "../controlroom/support/words.js";
import { COMPLAINT_NAMES } from "./words.js";

/** @import { Passengers } from "./wire.js" */

const FIGURES = /** @type {const} */ ([
  ["minutes_lost", say("Passenger minutes lost", "旅客損失（人分）")],
  ["journeys", say("in journey time", "うち所要時間")],
  ["changes", say("in changes", "うち乗換")],
  ["crowding", say("in crowding", "うち混雑")],
  ["left_behind", say("Left behind (times)", "積み残し（延べ人）")],
  ["stranded", say("Stranded", "到達不能（人）")],
]);

/** @param {import("./state.js").PassengerDesk} desk */
export function mountLosses(desk) {
  desk.watch(["problem"], () =>
    show(part("problem"), desk.problem && banner("bad", `✕ ${desk.problem}`)),
  );
  desk.watch(["report", "dayId", "link"], () => {
    const { report, day, heartbeat } = desk;
    if (!report || !day) {
      const closed = say("No service day is open.", "運転中の運転日がありません。");
      show(part("scope"), heartbeat && !day ? closed : say("Working it out…", "計算しています…"));
      show(part("losses"));
      return show(part("complaints"));
    }
    const [since, until] = [report.since, report.until].map((time) => clock(day.start + time));
    const people = counted(report.travellers);
    show(
      part("scope"),
      say(
        `${people} people set out from ${since} to ${until}. Losses are against the plan.`,
        `${since}～${until} に出発する ${people}人が対象です。損失は所定ダイヤとの差です。`,
      ),
    );
    const figures = FIGURES.map(([name, label], index) => {
      const tone = index === 0 && report[name] > 0 && "toned warn";
      return el("div", {}, el("dt", {}, label), el("dd", { class: tone }, counted(report[name])));
    });
    show(part("losses"), figures);
    show(part("complaints"), complaints(report, day.start));
  });
}

/** @param {Passengers} report @param {number} start */
function complaints(report, start) {
  if (!report.complaints.length) {
    return hint(
      say(
        "No complaints. Long delays, long gaps, broken connections and stops outside a station are listed here.",
        "不満は生じていません。遅延・運転間隔の拡大・接続切れ・機外停止をここに表示します。",
      ),
    );
  }
  const counts = Object.entries(COMPLAINT_NAMES).map(([kind, name]) => {
    const count = counted(report.complaint_counts[kind] ?? 0);
    return el("tr", {}, el("th", { scope: "row" }, name), el("td", {}, count));
  });
  const rows = report.complaints
    .toSorted((one, other) => other.seconds - one.seconds)
    .map(({ time, words }) =>
      el("li", {}, el("span", { class: "hint" }, clock(start + time)), local(words)),
    );
  return [
    el("table", {}, el("tbody", {}, counts)),
    el("h3", {}, say("The worst of each train and kind", "列車・種類ごとの最大")),
    el("ul", {}, rows),
  ];
}
