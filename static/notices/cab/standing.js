/** Where a notice stands for the crew in this cab, and which comes first. */

import { exactClock, instantOf } from "../../controlroom/support/time.js";
import { say } from "../../controlroom/support/words.js";
import { dotted, ENDINGS } from "../words.js";

/**
 * @import { Kept, Memory } from "../terminal/memory.js"
 * @import { Terminal } from "../terminal/terminal.js"
 * @import { Crew } from "../wire.js"
 * @typedef {object} Standing
 * @property {string} tone
 * @property {string} words
 * @property {boolean} [asks] it waits for this crew's answer
 * @property {boolean} [declined] they have said that they cannot comply, and may yet acknowledge
 */

const ACKNOWLEDGED = say("✓ Acknowledged", "✓ 受領済み");
const DECLINED = say("✕ Cannot comply", "✕ 実施不可");

/** @param {Kept} kept @param {Memory} memory @returns {Standing} */
export function standing(kept, memory) {
  const { notice, listed, recalled, answer } = kept;
  if (recalled) return { tone: "", words: say("Recalled", "回収済み") };
  if (listed && !notice.ended) return whileItApplies(kept, memory);
  const ending = ENDINGS[notice.ended] ?? say("No longer listed", "掲出終了");
  return { tone: "", words: dotted(ending, answer && (answer.complies ? ACKNOWLEDGED : DECLINED)) };
}

/** Someone else may take over a duty. A name left blank tells nothing. @param {Crew} a @param {Crew} b */
const isSame = (a, b) => a.duty === b.duty && (!a.name || !b.name || a.name === b.name);

/** @param {Kept} kept @param {Memory} memory @returns {Standing} */
function whileItApplies({ notice, answer }, { crew, unconfirmed }) {
  const { kind, duty, step, passed, read_by: readBy } = notice;
  const task = crew?.task ?? "driver";
  const own = answer?.crew.task === task && (!crew || isSame(answer.crew, crew));
  const asks = { tone: "warn", words: say("▲ To acknowledge", "▲ 未受領"), asks: true };
  if (kind !== "instruction") return { tone: "", words: say("For information", "受領不要") };
  if (step === "relayed")
    return { tone: "good", words: say("✓ Passed on by voice", "✓ 口頭通告済み") };
  if (answer && own) {
    const unsent = unconfirmed.some(({ id }) => id === answer.id);
    const when = unsent ? say("not sent yet", "未送信") : exactClock(instantOf(answer.at));
    if (!answer.complies) return { tone: "bad", words: dotted(DECLINED, when), declined: true };
    return { tone: unsent ? "warn" : "good", words: dotted(ACKNOWLEDGED, when) };
  }
  if (crew?.task === "driver" && duty && duty !== crew.duty) {
    return { tone: "", words: say(`For duty ${duty}`, `${duty}行路宛て`) };
  }
  // After a relief it is asked again at once, even with no link to bring the next round.
  const relieved = answer?.crew.task === task && !passed;
  if (relieved || !readBy.includes(task)) return asks;
  return step === "declined"
    ? { tone: "bad", words: DECLINED, declined: true }
    : { tone: "good", words: ACKNOWLEDGED };
}

/** The notices that apply: those to be answered first, and the nearest place first. @param {Terminal} terminal */
export function queue({ applying, memory }) {
  const calls = (memory.board?.sheets ?? []).flatMap(({ train, rows }) =>
    rows.map(({ call }) => `${train} ${call}`),
  );
  const ranked = applying.map((kept) => {
    const { train, call, kind, near, number } = kept.notice;
    const place = calls.indexOf(`${train} ${call}`);
    const later = [!standing(kept, memory).asks, kind === "passenger", !near, place < 0];
    return { kept, rank: [...later.map(Number), place, number] };
  });
  ranked.sort((a, b) => a.rank.map((value, n) => value - b.rank[n]).find(Boolean) ?? 0);
  return ranked.map(({ kept }) => kept);
}
