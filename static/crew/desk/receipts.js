/** Who has received and confirmed each change, and recording a telephone call to those who have not. */

import { failure, post, RAILWAY } from "../../controlroom/live/api.js";
import { badge, button, el, hint, part, show } from "../../controlroom/support/dom.js";
import { say } from "../../controlroom/support/words.js";
import { dotted, numbered } from "../../notices/words.js";
import { versionName } from "../card/card.js";
import { isSettled, NO_ONE, receiptBadge, telephoneOf } from "./words.js";

/** @import { DutyRow, Told } from "../wire.js" */

/** @param {import("./state.js").Office} office @param {import("../../controlroom/parts/sender.js").Sender} sender */
export function mountReceipts(office, sender) {
  /** @param {Told} told */
  async function relay({ notice, round }) {
    const answer = await post(`${office.day?.path}notices/${notice}/relays/`, { by: "telephone", round }).catch(failure);
    if (answer instanceof Error) sender.refuse(answer.message);
    else part("receipts").focus();
    office.refetch.now();
  }

  /** @param {DutyRow} duty */
  function entry(duty) {
    const { id, told } = duty;
    const person = office.personOn(duty);
    const name = button(dotted(id, person?.name, versionName(told ?? duty)), () => office.select(id), { class: "plain" });
    const href = `/${RAILWAY}/notices/?day=${office.day?.date}#${told?.notice}`;
    const waits = told && !isSettled(told);
    return el(
      "article",
      { "data-key": id },
      el("header", {}, name, told ? receiptBadge(told) : badge("warn", person ? "…" : NO_ONE)),
      el(
        "div",
        { class: "actions" },
        told && el("a", { href }, numbered(told.notice)),
        waits && telephoneOf(person),
        waits && office.may("crew") && button(say("Told by telephone", "電話で伝達済み"), () => relay(told)),
      ),
    );
  }

  office.watch(["roster", "link"], () => {
    const rank = (/** @type {DutyRow} */ { told }) => (told?.alarm ? 0 : isSettled(told) ? 2 : 1);
    const changed = (office.roster?.duties ?? []).filter(({ version }) => version > 1);
    changed.sort((a, b) => rank(a) - rank(b) || (b.told?.notice ?? 0) - (a.told?.notice ?? 0));
    const none = say("No duty has changed. An accepted change goes to its crew’s handheld, and is followed here.", "行路変更はありません。承認した変更は乗務員端末に送信され、ここに伝達状況を表示します。");
    show(part("receipts"), changed.length ? changed.map(entry) : hint(none));
    const [alarms, waiting] = [0, 1].map((n) => changed.filter((duty) => duty.told && rank(duty) === n).length);
    show(part("receipt-count"), alarms > 0 && badge("bad", `▲ ${alarms}`), waiting > 0 && badge("warn", `○ ${waiting}`));
  });
}
