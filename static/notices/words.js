/** The words that the cab, the monitor and the register share. */

import { el } from "../controlroom/support/dom.js";
import { local, say } from "../controlroom/support/words.js";

/** @import { Wording } from "./wire.js" */

export const KINDS = {
  instruction: say("Instruction", "指令伝達"),
  running: say("Running information", "運転情報"),
  passenger: say("Passenger information", "旅客情報"),
};

/** @type {Record<string, string>} */
export const ENDINGS = {
  done: say("Done", "実施済み"),
  corrected: say("Corrected", "訂正済み"),
  lapsed: say("Lapsed", "失効"),
};

/** @type {Record<string, string>} */
export const TASKS = {
  driver: say("Driver", "運転士"),
  conductor: say("Conductor", "車掌"),
};

/** @param {number} number */
export const numbered = (number) => say(`No. ${number}`, `第${number}号`);

/** Those of the parts that are there. @param {(string | false | null | undefined)[]} parts */
export const dotted = (...parts) => parts.filter(Boolean).join(" · ");

/** @param {{task: string, duty: string}} crew @param {string} name */
export const crewName = ({ task, duty }, name) =>
  dotted(TASKS[task], duty && say(`duty ${duty}`, `${duty}行路`), name);

/** A changed duty has the duty's name in place of a train's. @param {{subject: string, train: string}} notice */
export const addressee = ({ subject, train }) =>
  subject === "duty" ? say(`Duty ${train}`, `${train}行路`) : train;

const LEGS = { gone: say("No longer", "取消"), added: say("New", "追加") };

/** A notice in a line. @param {Wording} wording @param {boolean} [ofDuty] */
export function gist({ place, words, old, new: now }, ofDuty = false) {
  const colon = say(": ", "：");
  if (ofDuty) return dotted(local(place), LEGS.added + colon + local(now), LEGS.gone + colon + local(old));
  return local(now) ? dotted(local(place), local(now)) : local(words);
}

/** What was, and what is now to be. @param {Wording} wording @param {boolean} [ofDuty] it lists only the legs that differ */
export function oldAndNew({ old, new: now }, ofDuty = false) {
  if (!local(now)) return null;
  const was = ofDuty ? LEGS.gone : say("Was", "変更前");
  const is = ofDuty ? LEGS.added : say("Now", "変更後");
  /** A leg a line, where the style has room for it. @param {Wording["old"]} text */
  const lines = (text) => (ofDuty ? local(text).replace(/, |、/g, "$&\n") : local(text));
  return el(
    "dl",
    { class: "change" },
    el("div", {}, el("dt", {}, was), el("dd", {}, lines(old) || "—")),
    el("div", {}, el("dt", {}, is), el("dd", {}, lines(now))),
  );
}
