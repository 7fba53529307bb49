/** The selected notice: its words, its trail, and recording that it was passed on. */

import { failure, post, RAILWAY } from "../../controlroom/live/api.js";
import { Latest } from "../../controlroom/live/latest.js";
import { banner, button, control, el, hint, part, show } from "../../controlroom/support/dom.js";
import { exactClock } from "../../controlroom/support/time.js";
import { local, say } from "../../controlroom/support/words.js";
import { addressee, crewName, dotted, KINDS, numbered, oldAndNew } from "../words.js";
import { stateBadge, STEPS } from "./steps.js";

/**
 * @import { DayHeading } from "../../controlroom/live/desk.js"
 * @import { NoticeList, NoticeRow, ReceiptRow } from "../wire.js"
 * @import { Monitor } from "./state.js"
 */

/** @type {Record<string, string>} */
const RELAYS = {
  radio: say("Passed on by radio", "無線で通告済み"),
  station: say("Passed on by station staff", "駅経由で通告済み"),
  telephone: say("Passed on by telephone", "電話で伝達済み"),
};

/** @param {Monitor} monitor @param {(number: number) => void} select */
export function mountDetail(monitor, select) {
  /** @type {Latest<NoticeList>} */
  const latest = new Latest(draw);

  function draw() {
    const { day, number } = monitor;
    const answer =
      day && number ? latest.read(`${day.path}notices/?number=${number}`, monitor.version) : null;
    const notice = answer instanceof Error ? null : answer?.notices[0];
    const personal = notice?.subject === "duty";
    const allowed = monitor.may("relay") || (personal && monitor.may("crew"));
    part("relay").hidden = !(notice?.outstanding && allowed);
    if (!day || !notice) return show(part("notice"), nothing(number, answer));
    show(part("notice"), wording(day, notice, select), trail(day, notice));
    show(
      part("relays"),
      [personal ? "telephone" : "radio", "station"].map((by) =>
        button(RELAYS[by], () => relay(day, notice, by)),
      ),
    );
  }

  /** @param {DayHeading} day @param {NoticeRow} notice @param {string} by */
  async function relay({ path }, { number, round }, by) {
    const body = { by, round, note: control("note").value.trim() };
    const answer = await post(`${path}notices/${number}/relays/`, body).catch(failure);
    const failed = answer instanceof Error;
    show(part("relay-outcome"), failed && banner("bad", answer.message));
    if (!failed) part("detail").focus();
    monitor.refresh();
  }

  monitor.watch(["heartbeat", "changes", "number", "date", "link"], draw);
  monitor.watch(["number"], () => {
    control("note").value = "";
    show(part("relay-outcome"));
  });
}

/** @param {number} number @param {NoticeList | Error | null} answer */
function nothing(number, answer) {
  if (answer instanceof Error) return banner("bad", answer.message);
  if (answer)
    return hint(say(`This day has no notice ${number}.`, `通告${number}号はありません。`));
  const advice = say(
    "Click a notice to see who has had it, to record that it was passed on, or to print its slip.",
    "通告を選ぶと、伝達状況の確認、口頭通告の記録、運転通告券の印刷ができます。",
  );
  return !number && hint(advice);
}

/** @param {DayHeading} day @param {NoticeRow} notice @param {(number: number) => void} select */
function wording(day, notice, select) {
  const { number, kind, subject, formations, duty, corrects, wording: words } = notice;
  const slip = {
    class: "button",
    href: `/${RAILWAY}/${day.path}notices/${number}/`,
    target: "_blank",
  };
  const formation = formations.join(" + ");
  const about = dotted(
    KINDS[kind],
    local(words.place),
    formation ? say(`formation ${formation}`, `編成 ${formation}`) : say("no formation", "編成なし"),
    duty && say(`for duty ${duty}`, `${duty}行路宛て`),
  );
  return [
    el(
      "header",
      {},
      el("h2", {}, dotted(numbered(number), addressee(notice), local(words.title))),
      el("a", slip, say("Print a slip", "通告券を印刷")),
    ),
    hint(subject === "duty" ? say("Sent to the crew’s handheld", "乗務員端末宛て") : about),
    el("p", {}, stateBadge(notice)),
    el("p", { class: "words" }, local(words.words)),
    subject !== "duty" && oldAndNew(words),
    corrects !== null &&
      button(say(`See notice ${corrects}`, `通告${corrects}号を表示`), () => select(corrects)),
  ];
}

/** @param {DayHeading} day @param {NoticeRow} notice */
function trail({ start }, { receipts, round }) {
  /** @param {ReceiptRow} receipt */
  const step = (receipt) => {
    const who = dotted(crewName(receipt, receipt.person), receipt.terminal);
    return el(
      "li",
      { class: receipt.round < round && "over" },
      el("time", {}, exactClock(start + receipt.time)),
      el(
        "div",
        {},
        el(
          "strong",
          { class: receipt.step === "declined" && "toned bad" },
          RELAYS[receipt.task] ?? STEPS[receipt.step],
        ),
        who && hint(who),
        receipt.note && el("p", {}, receipt.note),
      ),
    );
  };
  return [el("h3", {}, say("Trail", "伝達記録")), el("ol", { class: "trail" }, receipts.map(step))];
}
