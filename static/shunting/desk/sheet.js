/** The arrangement sheet. It is a copy of one moment, so that what is read is what is printed. */

import { banner, el, hint, part } from "../../controlroom/support/dom.js";
import { local, say } from "../../controlroom/support/words.js";
import { delayOf, methodOf } from "./proposal.js";
import { neighbourOf, platformOf, purposeOf, STATES, wayOf } from "./words.js";

/** @import { Arrangement, Replanned } from "../wire.js" */

/** @param {string} title @param {string} heads joined by commas @param {string[][]} rows */
const table = (title, heads, rows) => [
  el("h3", {}, title),
  rows.length
    ? el(
        "table",
        {},
        el("thead", {}, el("tr", {}, heads.split(",").map((head) => el("th", { scope: "col" }, head)))),
        el("tbody", {}, rows.map((cells) => el("tr", {}, cells.map((cell) => el("td", {}, cell))))),
      )
    : hint(say("None.", "なし")),
];

/** @param {import("./state.js").StationDesk} desk */
export function mountSheet(desk) {
  const dialog = /** @type {HTMLDialogElement} */ (part("sheet-dialog"));

  /** @param {Arrangement} plan @param {Replanned} [replanned] if it is a proposal */
  function open(plan, replanned) {
    const { view, day } = desk;
    if (!view || !day) return;
    const sign = (/** @type {number} */ job) => (replanned?.changes.some((each) => each.job === job) ? "⇄ " : "");
    const kind = replanned ? say("Proposal, not yet accepted", "変更案（未承認）") : say("Plan as accepted", "現行計画（承認済み）");
    const changes = replanned?.changes.map((each) => [desk.clock(each.time), each.trains, ...[each.reason, each.old, each.new].map(local)]);
    const shunts = plan.shunts
      .filter(({ state, ends }) => state === "begun" || ends > view.now)
      .map((each) => [desk.clock(each.starts), desk.clock(each.ends), sign(each.job) + each.formation, purposeOf(each), wayOf(each), STATES[each.state]]);
    const trains = plan.movements
      .filter(({ happened }) => !happened)
      .map((each) => [
        desk.clock(each.time),
        desk.clock(each.planned),
        sign(each.job) + each.train,
        each.outward ? say(`Leaves for ${neighbourOf(each)}`, `発 ${neighbourOf(each)}方へ`) : say(`Arrives from ${neighbourOf(each)}`, `着 ${neighbourOf(each)}方から`),
        platformOf(each),
      ]);
    const facts = [
      say(`Service day ${day.date}, as of ${desk.clock(view.now)}`, `運転日 ${day.date}　${desk.clock(view.now)} 現在`),
      delayOf(plan),
      ...(replanned ? [methodOf(replanned)] : []),
    ];
    part("sheet-content").replaceChildren(
      el("h2", {}, `${say("Arrangement sheet", "手配書")} · ${local(view.sketch.name)} · ${kind}`),
      el("p", {}, facts.join(" · ")),
      ...plan.conflicts.map(({ time, words }) => banner("bad", `▲ ${desk.clock(time)} ${local(words)}`)),
      ...(changes ? table(say("Changes", "変更内容"), say("Time,Trains,Reason,As it stands,Proposed", "時刻,列車,理由,変更前,変更後"), changes) : []),
      ...table(say("Shunts", "入換"), say("Starts,Ends,Formation,Train,Route,Check", "開始,終了,編成,列車,経路,確認"), shunts),
      ...table(say("Trains", "着発"), say("Time,Plan,Train,Movement,Track", "時刻,所定,列車,着発,番線"), trains),
    );
    dialog.showModal();
  }

  part("plan-sheet").onclick = () => desk.view && open(desk.view.standing);
  part("proposal-sheet").onclick = () => {
    const { replanned } = desk;
    if (replanned?.arrangement) open(replanned.arrangement, replanned);
  };
  part("print").onclick = () => print();
}
