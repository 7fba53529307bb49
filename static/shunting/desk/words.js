/** Words that several panels use. */

import { MINUTE } from "../../controlroom/support/time.js";
import { local, say } from "../../controlroom/support/words.js";

/** @import { Movement, Shunt, Sketch } from "../wire.js" */

/** @param {string} track */
const platformName = (track) => say(`Track ${track}`, `${track}番線`);

/** @param {Sketch} sketch @param {string} track */
export const trackName = (sketch, track) => (sketch.platforms.includes(track) ? platformName(track) : track);

/** @param {number} seconds */
export function duration(seconds) {
  const [minutes, rest] = [Math.floor(seconds / MINUTE), seconds % MINUTE];
  const parts = [minutes > 0 && say(`${minutes} min`, `${minutes}分`), rest > 0 && say(`${rest} s`, `${rest}秒`)];
  return parts.filter(Boolean).join(say(" ", "")) || say("none", "なし");
}

/** @param {Shunt} shunt */
export function wayOf({ platform, siding, outward }) {
  const ends = [platformName(platform), siding || say("no siding yet", "未定")];
  return (outward ? ends : ends.reverse()).join(" → ");
}

/** @param {Shunt} shunt */
export const purposeOf = ({ train, outward }) =>
  outward ? say(`off ${train}`, `${train} 引上げ`) : say(`for ${train}`, `${train} 据付け`);

/** @param {Movement} movement */
export const neighbourOf = ({ neighbour }) => (neighbour ? local(neighbour) : say("Another railway", "他社線"));

/** With the timetable's, if that differs. @param {Movement} movement */
export const platformOf = ({ platform, planned_platform: planned }) =>
  platform === planned ? platform : say(`${platform} (plan ${planned})`, `${platform}（所定${planned}）`);

export const STATES = {
  waiting: "",
  assumed: say("Assumed", "みなし"),
  begun: say("▶ Begun", "▶ 入換中"),
  done: say("✓ Done", "✓ 完了"),
};
