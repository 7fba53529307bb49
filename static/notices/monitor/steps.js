/** How the monitor names a notice's steps. */

import { badge } from "../../controlroom/support/dom.js";
import { local, say } from "../../controlroom/support/words.js";
import { dotted, ENDINGS } from "../words.js";

/** @type {Record<string, string>} */
export const STEPS = {
  stored: say("Stored", "登録"),
  sent: say("Sent", "送信"),
  delivered: say("Delivered", "着信"),
  acknowledged: say("Acknowledged", "受領"),
  declined: say("Cannot comply", "実施不可"),
  relayed: say("Passed on", "口頭通告"),
  moved: say("Moved to another formation", "宛先編成の変更"),
  relieved: say("Shown again after a relief", "乗務交代で再表示"),
};

/** @param {import("../wire.js").NoticeRow} notice */
export function stateBadge({ step, ended, outstanding, alarm }) {
  if (alarm) return badge("bad alarm", `▲ ${local(alarm)}`);
  if (ended) return badge("", dotted(STEPS[step], ENDINGS[ended]));
  return outstanding ? badge("warn", `○ ${STEPS[step]}`) : badge("good", `✓ ${STEPS[step]}`);
}
