/** The selected duty: its person, its legs beside the plan, and entering an absence or a late sign-on. */

import { failure, post } from "../../controlroom/live/api.js";
import { badge, button, control, el, hint, onSubmit, part, show } from "../../controlroom/support/dom.js";
import { readClock } from "../../controlroom/support/time.js";
import { say } from "../../controlroom/support/words.js";
import { dotted } from "../../notices/words.js";
import { versionName } from "../card/card.js";
import { legOf } from "../wire.js";
import { dutyName, legName, RESERVE, STATUSES, TASKS, time } from "../words.js";
import { journey, NO_ONE, option, placeOf, receiptBadge, SOURCES, telephoneOf, times } from "./words.js";

/**
 * @import { DutyRow, Leg } from "../wire.js"
 * @import { Office } from "./state.js"
 */

/** @type {Record<string, string>} */
const OVERNIGHT = { evening: say("Overnight, first day", "泊まり"), morning: say("Overnight, second day", "明け") };
const ADVICE = say("Click a duty or a warning to see its person and its legs.", "行路か警報を選ぶと、担当者と乗務内容を表示します。");

/** @param {Office} office @param {import("../../controlroom/parts/sender.js").Sender} sender */
export function mountDuty(office, sender) {
  let filled = "";

  office.watch(["roster", "draft", "name", "call", "link", "kept"], () => {
    const duty = office.duties.find(({ id }) => id === office.name);
    part("entries").hidden = !duty || !office.may("crew");
    show(part("facts"), duty ? facts(office, duty) : hint(ADVICE));
    show(part("legs"), duty && legs(office, duty));
    if (!duty) return;
    control("keep").checked = office.kept.includes(duty.id);
    control("absent").disabled = duty.where?.status === "absent";
    part("late").hidden = duty.where?.status !== "not_signed_on";
    const held = new Map(office.duties.map(({ person, id }) => [person, id]));
    const people = (office.roster?.people ?? []).filter(({ task }) => task === duty.task);
    show(part("assignee"), option("", NO_ONE), people.map(({ id, name }) => option(id, dotted(name, held.get(id)))));
    if (filled === `${duty.id} ${duty.person}`) return;
    filled = `${duty.id} ${duty.person}`;
    control("assignee").value = String(duty.person ?? "");
    control("until").value = "";
  });

  part("keep").onchange = () => office.toggleKept(office.name);
  part("absent").onclick = () => sender.send([{ kind: "crew_absent", duty: office.name }], office.revision);
  onSubmit(part("late"), () => {
    const signOn = office.duties.find(({ id }) => id === office.name)?.sign_on ?? 0;
    const until = readClock(control("until").value, office.origin + signOn);
    if (until === null) return sender.refuse(say("Type a time such as 8:45.", "8:45 のように時刻を入力してください。"));
    sender.send([{ kind: "crew_late", duty: office.name, until: until - office.origin }], office.revision);
  });
  onSubmit(part("assign"), async () => {
    const { value } = control("assignee");
    const given = { duty: office.name, person: value ? Number(value) : null };
    const answer = await post(`${office.day?.path}assignments/`, given).catch(failure);
    if (answer instanceof Error) sender.refuse(answer.message);
    else office.refetch.now();
  });
}

/** @param {Office} office @param {DutyRow} duty */
function facts(office, duty) {
  const { id, where, told, ends } = duty;
  const person = office.personOn(duty);
  const base = office.station(duty.base);
  const off = `${time(duty.sign_off)} ${office.station(duty.end)}`;
  /** @type {(name: string, ...value: import("../../controlroom/support/dom.js").Child[]) => HTMLElement[]} */
  const fact = (name, ...value) => [el("dt", {}, name), el("dd", {}, value)];
  return [
    el("h2", {}, dutyName(id), " ", badge("", versionName(duty)), " ", office.isDrafted(id) && badge("warn", say("◇ As proposed", "◇ 変更案を表示中"))),
    hint(dotted(TASKS[duty.task], say(`${base} base`, `${base}所属`), duty.reserve && RESERVE, OVERNIGHT[duty.overnight])),
    el(
      "dl",
      {},
      fact(say("Person", "担当者"), person?.name ?? NO_ONE, " ", telephoneOf(person)),
      where && fact(say("Now", "現在"), dotted(STATUSES[where.status], placeOf(office, where)), " ", badge("", SOURCES[where.source])),
      fact(say("Sign on", "出勤"), `${time(duty.sign_on)} ${office.station(duty.start)}`),
      fact(say("Sign off", "退勤"), off, ends >= duty.sign_off + 60 && say(`, forecast ${time(ends)}`, `（予測 ${time(ends)}）`)),
      told && fact(say("Last change", "変更の伝達"), receiptBadge(told)),
    ),
  ];
}

/** With the plan's legs that it no longer has. @param {Office} office @param {DutyRow} duty */
function legs(office, duty) {
  const [now, plan] = [duty.bars.map(legOf), duty.planned.map(legOf)];
  /** @type {(a: Leg, b: Leg) => boolean} */
  const overlap = (a, b) => (a.first < 0 ? b.first < 0 && a.origin === b.origin : a.first < b.last && b.first < a.last);
  const gone = plan.filter((old) => !now.some((leg) => overlap(leg, old)));

  /** @param {Leg} leg */
  function row(leg) {
    const { kind, first, last, departs, arrives, begun, changed } = leg;
    const planned = plan.find((old) => overlap(leg, old));
    const dropped = gone.includes(leg);
    const words = dotted(leg.train, journey(office, leg), times(leg));
    const move = () =>
      office.set({ moving: { first, last, task: duty.task, from: duty.id, departs, arrives, words }, panel: "repair" });
    const stage = arrives > (office.roster?.now ?? 0) ? say("Under way", "乗務中") : say("Actual", "実績");
    const movable = kind === "work" && !begun && !dropped && office.may("crew");
    return el(
      "tr",
      { class: (begun || dropped) && "over", "aria-current": first >= 0 && first === office.call && "true" },
      el("td", {}, el(dropped ? "s" : "strong", {}, changed && "⇄ ", legName(leg)), el("small", {}, journey(office, leg))),
      el("td", {}, dropped ? "—" : times(leg), planned && el("small", {}, say("plan ", "所定 "), times(planned))),
      el("td", {}, movable && button(say("Move", "振替"), move, { "aria-label": say(`Move ${words}`, `${words} を振替`) }), begun && stage),
    );
  }

  const rows = [...now, ...gone].sort((a, b) => a.departs - b.departs).map(row);
  return rows.length ? el("table", {}, el("tbody", {}, rows)) : hint(say("No trains to work.", "乗務列車はありません。"));
}
