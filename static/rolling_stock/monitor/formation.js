/** The selected formation: its facts, and its trains still to come. */

import { banner, button, el, hint, part, show } from "../../controlroom/support/dom.js";
import { dateName, lateness, toneOf } from "../../controlroom/support/time.js";
import { local, say } from "../../controlroom/support/words.js";
import { dueOf, journey, signsOf, STATES } from "./words.js";

/**
 * @import { Bar, Due, Fleet, Formation } from "../wire.js"
 * @import { Monitor } from "./state.js"
 */

/** @param {Monitor} monitor */
export function mountFormation(monitor) {
  monitor.watch(["fleet", "name"], () => {
    const { fleet, formation, name } = monitor;
    const absent = say(`There is no formation ${name} on this day.`, `この日に編成 ${name} はありません。`);
    const choose = say("Choose a formation in the table or the chart.", "表または運用図で編成を選択してください。");
    if (!fleet || !formation) {
      show(part("facts"), hint(fleet && name ? absent : choose));
      return show(part("trains"));
    }
    show(part("facts"), facts(monitor, fleet, formation));
    const rows = formation.bars
      .filter(({ arrives }) => arrives > fleet.now)
      .map((bar) => trainRow(monitor, bar));
    const titles = [say("Train", "列車"), say("Journey", "区間"), say("Plan", "所定"), say("Forecast", "予測")];
    const head = el("tr", {}, titles.map((title) => el("th", { scope: "col" }, title)));
    show(
      part("trains"),
      rows.length
        ? el("table", { class: "tight" }, el("thead", {}, head), el("tbody", {}, rows))
        : hint(say("It has no more trains today.", "本日の残りの列車はありません。")),
    );
  });
}

/** @param {Monitor} monitor @param {Fleet} fleet @param {Formation} formation */
function facts(monitor, { limits, sidings, warnings }, formation) {
  const { id, type, cars, depot, working, state, place, withdrawn, reservations } = formation;
  const about = [
    type && say(`type ${type}`, `${type}形`),
    cars && say(`${cars} cars`, `${cars}両`),
    say(`${local(depot)} depot`, `${local(depot)}所属`),
    say(`working ${working}`, `運用 ${working}`),
  ];
  const [ends, planned] = [local(formation.ends), local(formation.planned_end)];
  const [km, most] = [formation.km, limits.periodic_km].map((each) => each.toLocaleString("en"));
  const lines = [
    [say("Now", "現在"), `${STATES[state]} · ${local(place)}`],
    [say("Tonight", "滞泊"), say(`${ends} (planned: ${planned})`, `${ends}（所定 ${planned}）`)],
    [say("Short insp.", "仕業検査"), inspection(formation.short)],
    [say("Periodic insp.", "交番検査"), inspection(formation.periodic)],
    [
      say("Distance", "走行キロ"),
      say(`${km} of ${most} km; ${formation.km_today} km today`, `${km} / ${most} km（本日 ${formation.km_today} km）`),
    ],
  ];
  const stopped = withdrawn && [
    say(`✕ Out of use since ${monitor.clock(withdrawn.since)}`, `✕ 使用停止 ${monitor.clock(withdrawn.since)}〜`),
    withdrawn.days > 0 && say(`; more days: ${withdrawn.days}`, `（あと${withdrawn.days}日）`),
    withdrawn.reason && ` · ${withdrawn.reason}`,
  ];
  return [
    el("h2", {}, id, " ", el("small", { class: "hint" }, about.filter(Boolean).join(" · "))),
    stopped && banner("bad", stopped),
    ...reservations.map(({ task, station, since, until }) => {
      const when = `${monitor.clock(since)}–${monitor.clock(until)}`;
      return banner("warn", say("■ Reserved: ", "■ 役車："), `${local(sidings[station])} ${when} · ${task}`);
    }),
    ...warnings
      .filter((each) => formation.warnings.includes(each.id))
      .map(({ words }) => el("p", { class: "toned bad" }, `▲ ${local(words)}`)),
    el("dl", {}, lines.flatMap(([term, value]) => [el("dt", {}, term), el("dd", {}, value)])),
  ];
}

/** @param {Due} due */
function inspection(due) {
  const last = say(` (last: ${dateName(due.last)})`, `（前回 ${dateName(due.last)}）`);
  return [dueOf(due), due.depot && ` ${local(due.depot)}`, el("small", { class: "hint" }, last)];
}

/** @param {Monitor} monitor @param {Bar} bar */
function trainRow(monitor, bar) {
  const delay = bar.departs - bar.planned_departs;
  const open = () => {
    monitor.select(monitor.name, { call: bar.call, panel: "change" });
    part("change-tab").focus();
  };
  const name = button(signsOf(bar) + bar.train, open, { class: `plain toned ${bar.warned ? "bad" : ""}` });
  return el(
    "tr",
    { "data-key": bar.call },
    el("th", { scope: "row" }, name),
    el("td", { class: "wraps" }, journey(bar)),
    el("td", { class: "hint" }, monitor.clock(bar.planned_departs)),
    el("td", { class: `toned ${toneOf(delay)}` }, `${monitor.clock(bar.departs)} ${lateness(delay)}`),
  );
}
