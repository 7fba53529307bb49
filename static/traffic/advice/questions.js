/** The questions of `rescheduling/sequencing`: who goes first, and on which track. */

import { failure, submission } from "../../controlroom/live/api.js";
import { button, el, part, show } from "../../controlroom/support/dom.js";
import { clock, MINUTE } from "../../controlroom/support/time.js";
import { local, say } from "../../controlroom/support/words.js";
import { announce, explain, propose } from "../forms/propose.js";
import { adviceRow } from "./row.js";

/**
 * @import { Day } from "../live/day.js"
 * @import { Decision, Stored, Text } from "../live/wire.js"
 * @import { Desk } from "../state.js"
 * @typedef {{id: string, words: Text, saves: number, decide_by: number, call: number,
 *   yes: Decision[], no: Decision[]}} Question
 * @typedef {{revision: number, questions: Question[], gap: number | null}} Advice
 */

const SOURCE = "sequencing";
const TICK_MS = 500;
/** After the list changes, a click may have been aimed at the question that was there before. */
const SETTLE_MS = 700;

/** @param {Desk} desk */
export function mountQuestions(desk) {
  /** @type {Map<string, () => Promise<Stored>>} kept, so that an answer sent again counts once */
  const answers = new Map();
  let sending = false;
  let [listed, changedAt, settled] = ["", 0, false];

  /** @param {Day} day @param {Advice} advice @param {Decision[]} decisions */
  async function answer(day, { revision }, decisions) {
    if (sending || !settled) return;
    const key = JSON.stringify([day.id, revision, decisions]);
    const send = answers.get(key) ?? submission({ path: day.path, revision }, decisions);
    answers.set(key, send);
    sending = true;
    const stored = await send().catch(failure);
    sending = false;
    if (stored instanceof Error) {
      return desk.set({ outcome: { tone: "bad", lines: [explain(stored)] } });
    }
    announce(desk, day, stored);
    // The button is about to go, and the keyboard's place with it.
    part("diagram").focus();
  }

  /** @param {Day} day @param {Advice} advice @param {Question} question */
  function row(day, advice, question) {
    const { id, words, saves, call, yes, no } = question;
    const by = day.start + question.decide_by;
    const title = local(words);
    const deadline = say(`Decide by ${clock(by)}.`, `判断期限 ${clock(by)}`);
    const reveal = () => {
      const current = desk.live.find((each) => each.id === day.id);
      if (current && call < current.state.length) desk.reveal({ day: current, call });
    };
    const guard = { "aria-disabled": !settled && "true" };
    return adviceRow(
      `${day.id} ${id}`,
      say("Sequence", "順序"),
      [
        button(el("strong", {}, title), reveal, {
          class: "plain",
          title: say("Show it on the diagram", "ダイヤ図に表示"),
        }),
        ` ${gain(saves)} `,
        el("span", { class: by - desk.present < MINUTE && "toned warn" }, deadline),
        " ",
        el("span", { class: "hint" }, quality(advice.gap)),
      ],
      desk.may("dispatch") && [
        button(say("Effect…", "試算…"), () => propose(desk, { title, day, decide: () => yes })),
        button(say("Yes", "はい"), () => answer(day, advice, yes), { ...guard, class: "primary" }),
        button(say("No", "いいえ"), () => answer(day, advice, no), guard),
      ],
    );
  }

  function draw() {
    const open = (desk.past ? [] : desk.live).flatMap((day) => {
      /** @type {Advice | undefined} */
      const advice = desk.bulletins.find((it) => it.day === day.id && it.source === SOURCE)?.view;
      // Whatever has been entered since may have overtaken it.
      if (!advice || advice.revision < day.parts.logged) return [];
      return advice.questions
        .filter((question) => day.start + question.decide_by >= desk.present)
        .map((question) => ({ day, advice, question }));
    });
    const asked = open.map(({ question }) => question.words.en).join();
    if (asked !== listed) [listed, changedAt] = [asked, performance.now()];
    settled = performance.now() - changedAt >= SETTLE_MS;
    show(
      part("questions"),
      open.map(({ day, advice, question }) => row(day, advice, question)),
    );
  }

  desk.onBulletin(SOURCE, draw);
  desk.watch(["live", "past", "link", "bulletins"], draw);
  setInterval(draw, TICK_MS);
}

/** A question that saves the trains little is asked for its passengers' sake. @param {number} saves */
function gain(saves) {
  const minutes = Math.round(Math.abs(saves) / MINUTE);
  const span = minutes === 1 ? "1 minute" : `${minutes} minutes`;
  if (saves >= 1.5 * MINUTE) return say(`Saves ${span} in all.`, `遅延を計${minutes}分短縮。`);
  const fuller = say("Favours the fuller train", "乗客の多い列車を優先");
  if (saves > 0 || !minutes) return fuller + say(".", "。");
  return fuller + say(`, for ${span} more delay in all.`, `（遅延は計${minutes}分増）。`);
}

/** @param {number | null} gap */
function quality(gap) {
  if (gap === null) return "";
  if (gap === 0) return say("(optimal)", "（最適）");
  const percent = Math.ceil(Number((100 * gap).toFixed(2)));
  return say(`(within ${percent}% of the best)`, `（最適との差 ${percent}%以内）`);
}
