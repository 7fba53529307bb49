/** What the crew must know whichever notice is in the frame. */

import { banner, button, el } from "../../controlroom/support/dom.js";
import { exactClock } from "../../controlroom/support/time.js";
import { local, say } from "../../controlroom/support/words.js";
import { dotted, gist } from "../words.js";
import { queue } from "./standing.js";

/** @import { Terminal } from "../terminal/terminal.js" */

const REMINDERS = 2;

/** @param {Terminal} terminal */
export function banners(terminal) {
  const { refusals, kept } = terminal.memory;
  /** @param {string} tone @param {string} words @param {Parameters<Terminal["change"]>[0]} dismiss */
  const once = (tone, words, dismiss) =>
    banner(
      tone,
      el("span", {}, words),
      button(say("OK", "確認"), () => terminal.change(dismiss)),
    );
  const recalled = kept.filter((each) => each.recalled === "new");
  const which = recalled.map(({ notice }) => `${notice.number} (${notice.train})`).join(", ");
  const near = queue(terminal).filter(({ notice }) => notice.near);
  return [
    linkDown(terminal),
    mismatch(terminal),
    refusals.length > 0 &&
      once(
        "bad",
        say("Your answer was not taken. ", "回答は受理されませんでした。") + local(refusals[0]),
        (memory) => memory.refusals.shift(),
      ),
    recalled.length > 0 &&
      once(
        "warn",
        say(
          `Recalled: notice ${which}. Another formation will work that train. Do not act on it.`,
          `通告回収：${which}。担当編成が変わりました。この通告は実施しないでください。`,
        ),
        () => recalled.forEach((each) => (each.recalled = "noted")),
      ),
    ...near.slice(0, REMINDERS).map(({ notice: { wording } }) => {
      const words = dotted(local(wording.title), gist(wording));
      return banner("warn", say("▲ Reminder: ", "▲ 施行箇所接近：") + words);
    }),
  ];
}

/** @param {Terminal} terminal */
function linkDown({ link, memory: { welcome, pulse, unconfirmed } }) {
  if (link !== "silent") return null;
  const [since, count] = [exactClock(pulse.at), unconfirmed.length];
  return banner(
    "bad",
    welcome
      ? say(`✕ No link since ${since}. `, `✕ ${since} から通信断。`)
      : say("✕ No link. ", "✕ 通信断。"),
    say("Notices cannot reach you: use the radio. ", "通告は届きません。無線を使用してください。"),
    count > 0 &&
      say(
        `Answers kept, to be sent later: ${count}.`,
        `未送信の回答${count}件は復旧後に送信します。`,
      ),
  );
}

/** @param {Terminal} terminal */
function mismatch(terminal) {
  const { board, typed } = terminal.memory;
  if (!board?.mismatch) return null;
  const advice = say(
    ". Correct it, or call the dispatcher.",
    "。訂正するか、指令に連絡してください。",
  );
  const follow = () => terminal.change((memory) => (memory.typed = ""));
  return banner(
    "bad",
    el("span", {}, `▲ ${local(board.mismatch)}${advice}`),
    typed && button(say("Use the timetable’s number", "運用の列車番号に戻す"), follow),
  );
}
