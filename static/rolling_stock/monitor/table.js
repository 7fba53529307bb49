/** The fleet as a table, and the filters above it. */

import { badge, banner, button, control, el, hint, part, show, walkByArrows } from "../../controlroom/support/dom.js";
import { lateness, toneOf } from "../../controlroom/support/time.js";
import { folded, local, say } from "../../controlroom/support/words.js";
import { dueOf, signsOf, STATES } from "./words.js";

/**
 * @import { Formation } from "../wire.js"
 * @import { Monitor } from "./state.js"
 */

const NEXT_TRAINS = 2;

/** @param {Monitor} monitor */
export function mountTable(monitor) {
  part("find").oninput = () => monitor.set({ sought: folded(control("find").value) });
  part("find").onkeydown = ({ key, isComposing }) => {
    if (key === "Enter" && !isComposing) selectSought(monitor);
  };
  part("troubled").onchange = () => monitor.set({ onlyTroubled: control("troubled").checked });
  part("view").onchange = () => {
    part("table").hidden = control("view").value === "chart";
    part("chart").hidden = control("view").value === "table";
  };
  walkByArrows(part("rows"), "button");

  monitor.watch(["fleet", "name", "sought", "onlyTroubled"], () => {
    const { listed, fleet } = monitor;
    const stop = monitor.formation ?? listed[0];
    const rows = listed.map((each) => row(monitor, each, each === stop));
    const none = say("No formation matches. Clear the filters.", "該当する編成はありません。絞り込みを解除してください。");
    show(part("rows"), rows);
    show(part("below"), !rows.length && hint(fleet ? none : say("Loading…", "読み込み中…")));
    show(part("totals"), fleet && totals(fleet.formations));
    part("own").hidden = !fleet || fleet.derived;
    part("notes").hidden = !fleet?.notes.length;
    show(part("note-list"), fleet?.notes.map((note) => el("li", {}, local(note))));
  });
  monitor.watch(["reveals", "sought", "onlyTroubled"], () =>
    part("rows").querySelector("[aria-current]")?.scrollIntoView({ block: "nearest" }),
  );
  monitor.watch(["problem"], () => {
    const words = say("The formations are out of date. ", "編成の表示は最新ではありません。");
    show(part("problem"), monitor.problem && banner("warn", words, monitor.problem));
  });
}

/** A train's whole number opens change support on it. @param {Monitor} monitor */
function selectSought(monitor) {
  const { listed, sought, fleet } = monitor;
  for (const { id, bars } of listed) {
    const bar = bars.find((each) => folded(each.train) === sought && each.arrives > (fleet?.now ?? 0));
    if (bar) return monitor.select(id, { call: bar.call, panel: "change" });
  }
  const others = listed.filter(({ id }) => id !== monitor.name);
  const found = listed.find(({ id }) => folded(id) === sought) ?? others[0];
  if (found) monitor.select(found.id, { panel: "formation" });
}

/** @param {Formation[]} formations */
function totals(formations) {
  const all = formations.length;
  const out = formations.filter(({ state }) => state !== "stabled").length;
  const stopped = formations.filter(({ withdrawn }) => withdrawn).length;
  return say(
    `${all} formations · ${out} in traffic · ${stopped} out of use`,
    `全${all}編成・運用中 ${out}・使用停止 ${stopped}`,
  );
}

/** @param {Monitor} monitor @param {Formation} formation @param {boolean} stop whether the Tab key stops at it */
function row(monitor, formation, stop) {
  const { id, working, train, place, delay, bars, warnings, ends, planned_end: planned } = formation;
  // A train that splits or joins on the way is several bars.
  const coming = bars
    .filter((bar, n) => !bar.begun && bar.train !== bars[n - 1]?.train)
    .filter((bar) => !train || bar.call !== formation.call);
  const next = coming
    .slice(0, NEXT_TRAINS)
    .map((bar) => `${signsOf(bar)}${bar.train} ${monitor.clock(bar.departs)}`)
    .join(" · ");
  const astray = ends.en !== planned.en;
  const night = local(ends) + (astray ? say(` ≠ ${local(planned)}`, `（所定 ${local(planned)}）`) : "");
  const nightly = say(`${local(ends)}; planned: ${local(planned)}`, night);
  const name = button(id, () => {}, { class: "plain", tabindex: stop ? 0 : -1 });
  const select = () => monitor.select(id, monitor.panel === "repair" ? { panel: "formation" } : {});
  return el(
    "tr",
    { "data-key": id, "aria-current": id === monitor.name && "true", onclick: select },
    el("th", { scope: "row" }, name, " ", warnings.length > 0 && badge("bad", `▲ ${warnings.length}`)),
    el("td", {}, working),
    el("td", {}, stateOf(formation)),
    el("td", {}, train),
    el("td", { class: "wide", title: local(place) }, local(place)),
    el("td", { class: `toned ${toneOf(delay)}` }, lateness(delay)),
    el("td", { class: "next", title: next }, next),
    el("td", { class: `night toned ${astray ? "warn" : ""}`, title: nightly }, night),
    el("td", {}, dueOf(formation.short)),
    el("td", {}, dueOf(formation.periodic)),
  );
}

/** @param {Formation} formation */
function stateOf({ state, withdrawn, reservations }) {
  if (withdrawn) return badge("bad", say("✕ Out of use", "✕ 使用停止"));
  if (reservations.length) return badge("warn", say("■ Reserved", "■ 役車"));
  return el("span", { class: state === "stabled" && "hint" }, STATES[state]);
}
