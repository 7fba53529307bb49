/** How a formation's state and inspections are worded. */

import { badge } from "../../controlroom/support/dom.js";
import { dateName } from "../../controlroom/support/time.js";
import { local, say } from "../../controlroom/support/words.js";

/** @import { Bar, Due } from "../wire.js" */

export const STATES = {
  running: say("Running", "走行中"),
  standing: say("Standing", "停車中"),
  stabled: say("Stabled", "留置"),
  outside: say("Away", "他線区"),
};

const TODAY = {
  booked: () => badge("", say("● Today", "● 本日")),
  missed: () => badge("bad", say("✕ Missed", "✕ 受検不可")),
  done: () => badge("good", say("✓ Done", "✓ 完了")),
};

/** @param {Due} due */
export const dueOf = ({ today, next }) => (today ? TODAY[today]() : dateName(next));

/** @param {Bar} bar */
export const journey = ({ origin, destination }) => `${local(origin)} → ${local(destination)}`;

/** @param {Bar} bar */
export const signsOf = ({ warned, changed }) => `${warned ? "▲" : ""}${changed ? "⇄" : ""}`;
