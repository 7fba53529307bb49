/** How the punctuality page words its figures. */

import { badge } from "../controlroom/support/dom.js";
import { dateName, serviceClock } from "../controlroom/support/time.js";
import { local, say } from "../controlroom/support/words.js";

/** @import { Names, Score, Source } from "./wire.js" */

export const SOURCES = {
  own: say("Own records", "自線の実績"),
  imported: say("Imported records", "取込実績"),
  simulated: say("Simulated records", "模擬実績"),
};
export const SCORES = {
  delay: say("Delay (s)", "遅延（秒）"),
  dps: "DPS",
  mdps: "MDPS",
  passengers: say("Passengers", "影響人数"),
};
export const AVERAGES = { median: say("median", "中央値"), mean: say("mean", "平均値") };
export const LOADING = say("Working it out…", "計算しています…");

const NUMBERS = new Intl.NumberFormat(say("en-GB", "ja"), { maximumFractionDigits: 1 });

/** A decimal is noise in a large number. @param {number} value */
export const figure = (value) => NUMBERS.format((Math.abs(value) < 100 ? value : Math.round(value)) || 0);

/** @param {number} value */
export const signed = (value) => `${value > 0 ? "+" : value < 0 ? "−" : ""}${figure(Math.abs(value))}`;

/** @param {number} count */
export const dayCount = (count) => say(count === 1 ? "1 day" : `${count} days`, `${count}日分`);

/** @param {number} seconds of the service day */
export const hourAndMinute = (seconds) => serviceClock(Math.max(0, seconds)).slice(0, 5);

/** @param {string} date */
export const dayName = (date) => dateName(date, { weekday: "short", month: "short", day: "numeric" });

/** @param {string[]} dates in order */
export function datesName(dates) {
  const ends = new Set([dates[0], dates[dates.length - 1]]);
  const names = [...ends].map((date) => dateName(date, { dateStyle: "medium" }));
  return `${names.join(say(" – ", "〜"))} · ${dayCount(dates.length)}`;
}

/** @param {Source} source */
export const sourceBadge = (source) => badge(source === "simulated" ? "warn" : "", SOURCES[source]);

/** Only an imported file can hold people who were counted. @param {Score} score @param {Source} source */
export const scoreName = (score, source) =>
  score === "passengers" && source !== "imported"
    ? say("Passengers (estimated)", "影響人数（推定）")
    : SCORES[score];

/** `Midori dep. 08:05` @param {Names} names @param {number} stop @param {number} event @param {number} time */
export function eventName({ stops }, stop, event, time) {
  const kind = event ? say("dep.", "発") : say("arr.", "着");
  const [station, clock] = [local(stops[stop].name), hourAndMinute(time)];
  return say(`${station} ${kind} ${clock}`, `${station} ${clock}${kind}`);
}
