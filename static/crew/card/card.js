/** The duty card, as the handheld and the cab show it. */

import { badge, el, hint } from "../../controlroom/support/dom.js";
import { dateName, serviceClock } from "../../controlroom/support/time.js";
import { local, say } from "../../controlroom/support/words.js";
import { dotted } from "../../notices/words.js";
import { dutyName, legName, RESERVE, TASKS, time } from "../words.js";
import { boxDiagram } from "./box.js";

/** @import { Card, CardLeg, Stop } from "../wire.js" */

const HEADINGS = [say("Station", "駅"), say("Arr.", "着"), say("Dep.", "発"), say("Track", "番線")];

/** @param {{version: number}} card */
export const versionName = ({ version }) => say(`v${version}`, `第${version}版`);

/**
 * Returns what draws a card. It redraws only a different one, so an open timetable stays open.
 * @param {HTMLElement} host @param {string} none what to say when there is no card
 */
export function mountCard(host, none) {
  let drawn = "";
  host.classList.add("duty-card");
  return (/** @type {Card | null | undefined} */ card) => {
    const content = JSON.stringify(card ?? null);
    if (content !== drawn) host.replaceChildren(...(card ? parts(card) : [hint(none)]));
    drawn = content;
  };
}

/** @param {Card} card */
function parts(card) {
  const { duty, version, resumes, legs } = card;
  const edition = badge(version > 1 ? "warn" : "", say(`Version ${version}`, `第${version}版`));
  /** @type {(name: string, value: string) => HTMLElement} */
  const fact = (name, value) => el("div", {}, el("dt", {}, name), el("dd", {}, value));
  const idle = say("No trains to work. Stand by for a call.", "乗務列車はありません。待機してください。");
  return [
    el("h2", {}, dutyName(duty), " ", edition),
    hint(dotted(dateName(card.date), TASKS[card.task], card.reserve && RESERVE)),
    el(
      "dl",
      {},
      fact(say("Sign on", "出勤"), `${time(card.sign_on)} ${local(card.start)}`),
      fact(say("Sign off", "退勤"), `${time(card.sign_off)} ${local(card.end)}`),
      resumes !== null && fact(say("Overnight. Tomorrow", "泊まり・翌日出勤"), time(resumes)),
    ),
    legs.length ? boxDiagram(card) : hint(idle),
    ...legs.map(legEntry),
  ];
}

/** @param {CardLeg} leg */
function legEntry(leg) {
  const { origin, destination, departs, arrives, changed, timetable } = leg;
  const title = [
    el("strong", {}, legName(leg)),
    changed && badge("warn", say("⇄ Changed", "⇄ 変更")),
    el("small", {}, `${time(departs)} ${local(origin)} → ${time(arrives)} ${local(destination)}`),
  ];
  if (!timetable.length) return el("p", { class: "journey" }, title);
  const head = el("tr", {}, HEADINGS.map((words) => el("th", { scope: "col" }, words)));
  const table = el("table", {}, el("thead", {}, head), el("tbody", {}, timetable.map(stopRow)));
  return el("details", {}, el("summary", {}, title), table);
}

/** @param {Stop} stop */
function stopRow([station, arrival, departure, track, stops]) {
  const exact = (/** @type {number | null} */ at) =>
    at === null ? [] : [time(at), el("sub", {}, serviceClock(at).slice(6))];
  return el(
    "tr",
    { class: !stops && "hint" },
    el("th", { scope: "row" }, local(station)),
    el("td", {}, stops ? exact(arrival) : say("pass", "通過")),
    el("td", {}, exact(departure)),
    el("td", {}, track),
  );
}
