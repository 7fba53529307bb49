/** How the desk words a leg, a crew's place and a receipt. */

import { badge, el } from "../../controlroom/support/dom.js";
import { local, say } from "../../controlroom/support/words.js";
import { time } from "../words.js";

/**
 * @import { Leg, Person, Told, Whereabouts } from "../wire.js"
 * @import { Office } from "./state.js"
 */

export const NO_ONE = say("No one assigned", "担当者なし");

/** @type {Record<string, string>} */
export const SOURCES = {
  handheld: say("From the handheld", "乗務員端末"),
  cab: say("From the cab", "運転台"),
  assumed: say("Assumed from the duty", "行路から推定"),
};

/** @type {Record<string, string>} */
const STEPS = {
  stored: say("○ Not sent yet", "○ 未送信"),
  sent: say("○ Sent", "○ 送信済み"),
  delivered: say("○ Received, not confirmed", "○ 着信・未確認"),
  declined: say("✕ Cannot comply", "✕ 実施不可"),
  acknowledged: say("✓ Confirmed", "✓ 確認済み"),
  relayed: say("✓ Passed on by voice", "✓ 口頭伝達済み"),
};

/** @param {Told | null} told */
export const isSettled = (told) => told?.step === "acknowledged" || told?.step === "relayed";

/** @param {Told} told */
export function receiptBadge(told) {
  if (told.alarm) return badge("bad alarm", `▲ ${local(told.alarm)}`);
  return badge(isSettled(told) ? "good" : "warn", `${STEPS[told.step]} ${time(told.since)}`);
}

/** @param {Office} office @param {Leg} leg */
export const journey = (office, { origin, destination }) =>
  `${office.station(origin)} → ${office.station(destination)}`;

/** @param {Leg} leg */
export const times = ({ departs, arrives }) => `${time(departs)}–${time(arrives)}`;

/** @param {Office} office @param {Whereabouts} where */
export function placeOf(office, { status, place, train, source }) {
  const name = office.station(place);
  if (status === "not_signed_on") return "";
  if (train && source === "assumed") return say(`${train} to ${name}`, `${train} ${name}まで`);
  return `${train} ${name}`.trim();
}

/** @param {Person | undefined} person */
export const telephoneOf = (person) =>
  person?.telephone && el("a", { href: `tel:${encodeURIComponent(person.telephone)}` }, person.telephone);

/** @param {string | number} value @param {string} label */
export const option = (value, label) => el("option", { value, "data-key": value }, label);
