/**
 * The railway's local time, wherever the browser is.
 *
 * An *instant* is seconds since 1970. The desk works in instants, so that two service days share one
 * axis; a day's own seconds are its `start` less.
 */

import { folded, say } from "./words.js";

export const MINUTE = 60;
export const HOUR = 3600;
export const DAY = 24 * HOUR;
/** The delay at which a train counts as late. */
export const LATE = 3 * MINUTE;

/** @param {string | undefined} timeZone */
const formatsOf = (timeZone) => ({
  time: new Intl.DateTimeFormat("en-GB", { timeZone, timeStyle: "medium" }),
  date: new Intl.DateTimeFormat(say("en-GB", "ja"), {
    timeZone,
    weekday: "short",
    month: "short",
    day: "numeric",
  }),
});
let formats = formatsOf(document.body.dataset.timezone);

/** For a page that learns its railway only once it has connected. @param {string} timeZone */
export function setTimeZone(timeZone) {
  formats = formatsOf(timeZone);
}

/** @param {string} iso */
export const instantOf = (iso) => Date.parse(iso) / 1000;

/** `08:05:30` @param {number} instant */
export const exactClock = (instant) => formats.time.format(instant * 1000);

/** `08:05` @param {number} instant */
export const clock = (instant) => exactClock(instant).slice(0, 5);

/** @param {number} instant */
export const calendarDate = (instant) => formats.date.format(instant * 1000);

/** A date with no time, such as `2026-06-02`, which no time zone may move. @param {string} iso @param {Intl.DateTimeFormatOptions} [parts] */
export const dateName = (iso, parts = { month: "short", day: "numeric" }) =>
  new Date(iso).toLocaleDateString(say("en-GB", "ja"), { ...parts, timeZone: "UTC" });

/** `25:10:30`, as a notice's words count. @param {number} seconds of a service day */
export const serviceClock = (seconds) =>
  [seconds / HOUR, (seconds % HOUR) / MINUTE, seconds % MINUTE]
    .map((count) => String(Math.floor(count)).padStart(2, "0"))
    .join(":");

/** What the railway's clocks show, in seconds since midnight. @param {number} instant */
export function timeOfDay(instant) {
  const [hours, minutes, seconds] = exactClock(instant).split(":").map(Number);
  return hours * HOUR + minutes * MINUTE + seconds;
}

/**
 * Read `8:05`, `0805`, `08:05:30` or `25:10` as the instant nearest to another.
 * @param {string} typed
 * @param {number} near
 * @returns {number | null} null if it is not a time
 */
export function readClock(typed, near) {
  const match = /^([0-3]?\d):?([0-5]\d)(?::?([0-5]\d))?$/.exec(folded(typed));
  if (!match) return null;
  const wanted = Number(match[1]) * HOUR + Number(match[2]) * MINUTE + Number(match[3] ?? 0);
  /** @param {number} from */
  const step = (from) => {
    const ahead = wanted - timeOfDay(from);
    return from + ahead - Math.round(ahead / DAY) * DAY;
  };
  // The second step makes up for a clock change on the way.
  return step(step(Math.floor(near)));
}

/** Whole minutes as `+5`, and nothing for less than one. @param {number} seconds */
export const lateness = (seconds) => (seconds >= MINUTE ? `+${Math.floor(seconds / MINUTE)}` : "");

/** How much a delay matters, named as the style sheets name it. @param {number} seconds */
export const toneOf = (seconds) => (seconds >= 10 * MINUTE ? "bad" : seconds >= LATE ? "warn" : "");
