/** The words that the desk, the handheld and the duty card share. */

import { serviceClock } from "../controlroom/support/time.js";
import { say } from "../controlroom/support/words.js";

export const TASKS = { drive: say("Driver", "運転士"), conduct: say("Conductor", "車掌") };
export const RESERVE = say("Reserve", "予備");

/** @type {Record<string, string>} */
export const STATUSES = {
  not_signed_on: say("Not signed on", "未出勤"),
  moving: say("Moving", "移動中"),
  standing_by: say("Standing by", "待機中"),
  on_board: say("On board", "乗車中"),
  driving: say("Driving", "運転中"),
  signed_off: say("Signed off", "退勤"),
  absent: say("Absent", "乗務不能"),
};

/** @param {string} name */
export const dutyName = (name) => say(`Duty ${name}`, `${name}行路`);

/** `25:10`, as the warnings and notices count. @param {number} seconds of the service day */
export const time = (seconds) => serviceClock(Math.max(0, seconds)).slice(0, 5);

/** @param {{kind: string, train: string}} leg */
export function legName({ kind, train }) {
  if (kind === "taxi") return say("Taxi", "タクシー");
  if (kind === "ride") return say(`Ride ${train}`, `便乗 ${train}`);
  return kind === "cancelled" ? say(`✕ ${train} cancelled`, `✕ ${train} 運休`) : train;
}
