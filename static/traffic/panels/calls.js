/** A train's calls: the plan beside the forecast, and arrival beside departure. */

import { el } from "../../controlroom/support/dom.js";
import { exactClock, lateness, MINUTE, toneOf } from "../../controlroom/support/time.js";
import { say } from "../../controlroom/support/words.js";
import { callsOf } from "../live/day.js";
import * as wire from "../live/wire.js";

/** @import { Day } from "../live/day.js" */

const EVENTS = /** @type {const} */ ({
  arrival: { happened: wire.ARRIVED, reported: wire.ARRIVAL_REPORTED },
  departure: { happened: wire.DEPARTED, reported: wire.DEPARTURE_REPORTED },
});

/**
 * @param {import("../state.js").Desk} desk @param {import("../state.js").Place} place
 * @param {wire.CallDetail["likely"]} likely
 */
export function callsTable(desk, { day, call: selected }, likely) {
  const train = day.trainOf(selected);
  const ranges = new Map(likely.map(([event, ...range]) => [event, range]));
  const [plan, now] = [say("plan", "所定"), say("now", "実績・予測")];
  /** @type {(title: string, span?: number) => HTMLElement} */
  const heading = (title, span = 1) => el("th", { colspan: span }, title);
  const head = el(
    "thead",
    {},
    el(
      "tr",
      {},
      el("td", { colspan: 2 }),
      heading(say("Arrival", "着"), 3),
      heading(say("Departure", "発"), 3),
    ),
    el(
      "tr",
      {},
      heading(say("Station", "駅")),
      heading(say("Tr.", "線")),
      [0, 1].flatMap(() => [heading(plan), heading(now, 2)]),
    ),
  );
  const rows = callsOf(train).map((call) => {
    const chosen = call === selected;
    const turnback =
      day.station(call).turnback &&
      el("span", { class: "hint", title: say("Trains can turn back here", "折返し可能駅") }, "↩ ");
    const [arrives, departs] = [ranges.get(2 * call), ranges.get(2 * call + 1)];
    const name = el(
      "button",
      { tabindex: chosen ? 0 : -1, title: day.stationName(call) },
      turnback,
      day.stationName(call),
    );
    return el(
      "tr",
      {
        "data-key": call,
        class: day.is(call, wire.STOPS) ? "" : "passes",
        "aria-current": chosen && "true",
        onclick: () => desk.reveal({ day, call }),
      },
      el(
        "th",
        { scope: "row" },
        name,
        remarks(day, call).map((words) => el("small", {}, words)),
      ),
      trackCell(day, call),
      call === train.first_call ? el("td", { colspan: 3 }) : eventCells(day, call, "arrival", arrives),
      call === train.last_call ? el("td", { colspan: 3 }) : eventCells(day, call, "departure", departs),
    );
  });
  return el(
    "table",
    { class: "calls", "data-key": `${day.id} ${train.first_call}` },
    head,
    el("tbody", {}, rows),
  );
}

/** @param {Day} day @param {number} call */
function remarks(day, call) {
  const stops = day.is(call, wire.STOPS);
  const there = day.arrival[call] !== wire.NONE;
  const onward = call < day.trainOf(call).last_call;
  return [
    there &&
      stops !== day.planned.stops[call] &&
      (stops ? say("extra stop", "臨時停車") : say("stop skipped", "臨時通過")),
    day.is(call, wire.HELD) && say("held", "抑止"),
    day.is(call, wire.STALE) && say("report overdue", "実績未着"),
    day.is(call, wire.OTHER_LINE) && say("by the other line", "線路変更"),
    onward && day.planned.outside[call] && say("via another railway", "他線経由"),
  ].flatMap((words) => words || []);
}

/** @param {Day} day @param {number} call */
function trackCell(day, call) {
  const { tracks } = day.station(call);
  const [planned, now] = [day.planned.track[call], day.track[call]].map(
    (index) => tracks[index]?.id,
  );
  if (!now || now === planned) return el("td", { title: planned }, planned);
  return el("td", { class: "toned warn" }, el("s", {}, planned), " ", now);
}

/** @param {Day} day @param {number} call @param {"arrival" | "departure"} event @param {number[]} [range] */
function eventCells(day, call, event, range) {
  const hop = event === "arrival" ? call - 1 : call;
  if (
    event === "arrival" &&
    !day.is(call, wire.STOPS) &&
    day.is(hop, wire.RUNS) &&
    day.arrival[call] === day.departure[call]
  ) {
    return el("td", { colspan: 3, class: "pass" }, say("passes", "通過"));
  }
  const derived =
    day.planned.interpolated[call] &&
    say("Derived: the timetable gives no time here", "推定時刻（時刻表に記載なし）");
  const planned = el(
    "td",
    { class: derived ? "plan derived" : "plan", title: derived },
    time(day.start + day.planned[event][call]),
  );
  if (!day.is(hop, wire.RUNS)) {
    const cancelled = day.is(hop, wire.CANCELLED);
    const words = cancelled ? say("cancelled", "運休") : say("no formation", "編成なし");
    return [
      planned,
      el("td", { colspan: 2, class: `gone toned ${cancelled ? "bad" : "warn"}` }, words),
    ];
  }
  const { happened, reported } = EVENTS[event];
  const [kind, title] = day.is(call, reported)
    ? ["reported", say("Reported", "実績")]
    : day.is(call, happened)
      ? ["assumed", say("Not reported; taken to have happened", "みなし実績（報告なし）")]
      : ["forecast", say("Forecast", "予測")];
  const delay = day.delay(call, event);
  const likely = kind === "forecast" && range && likelyRange(day, day[event][call], range);
  return [
    planned,
    el("td", { class: kind, title }, time(day.start + day[event][call]), likely),
    el("td", { class: `delay toned ${toneOf(delay)}` }, lateness(delay)),
  ];
}

/**
 * How much sooner and later, which is shorter than two more times and shows a range of seconds.
 * @param {Day} day @param {number} forecast @param {number[]} range
 */
function likelyRange(day, forecast, [soonest, latest]) {
  // The range may be one forecast older than the time.
  const ends = [Math.min(soonest, forecast), Math.max(latest, forecast)];
  const [from, to] = ends.map((end) => exactClock(day.start + end));
  const gaps = ends.map((end) => Math.abs(end - forecast));
  const long = Math.max(...gaps) >= 100;
  const [sooner, later] = gaps.map((gap) => (long ? Math.ceil(gap / MINUTE) : gap));
  return el(
    "small",
    { class: "likely", title: say(`Likely between ${from} and ${to}`, `予測幅 ${from}〜${to}`) },
    `−${sooner} +${later}${long ? say(" min", "分") : say(" s", "秒")}`,
  );
}

/** Seconds are set small, as in a working timetable. @param {number} instant */
function time(instant) {
  const written = exactClock(instant);
  return [written.slice(0, 5), el("sub", {}, written.slice(6))];
}
