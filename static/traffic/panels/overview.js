/** What the side panel shows while no train is selected: how the railway is running. */

import { button, el, hint, part, show } from "../../controlroom/support/dom.js";
import { clock, LATE, lateness, MINUTE, toneOf } from "../../controlroom/support/time.js";
import { say, trainCount } from "../../controlroom/support/words.js";
import { positions } from "../line/positions.js";
import { callsOf } from "../live/day.js";
import { CANCELLED, HELD } from "../live/wire.js";
import { incidentEntry } from "./in-force.js";

/** @import { Desk } from "../state.js" */

const LISTED = 6;

/** @param {Desk} desk */
export function mountOverview(desk) {
  desk.watch(["live", "past", "link"], () => {
    const running = desk.days.flatMap((day) => positions(day, desk.now));
    const late = running.filter(({ delay }) => toneOf(delay));
    const held = running.filter(({ day, call }) => day.is(day.nextCall(call), HELD));
    const cancelled = desk.days.flatMap((day) =>
      day.planned.trains.filter((train) => {
        const states = day.state.slice(train.first_call, train.last_call);
        return states.some((bits) => bits & CANCELLED) && day.exists(train);
      }),
    );
    show(
      part("figures"),
      figure(say("Running", "在線"), running.length, ""),
      figure(say("Late 3+ min", "3分以上遅延"), late.length, "warn"),
      figure(say("Held", "抑止中"), held.length, "bad"),
      figure(say("Cancelled", "運休"), cancelled.length, "bad"),
    );
    const incidents = desk.days.flatMap((day) =>
      day.parts.incidents
        .filter(({ until }) => until > day.now)
        .map((incident) => incidentEntry(desk, day, incident, false)),
    );
    const ahead = outlook(desk.days);
    show(part("incidents"), incidents);
    show(part("outlook"), ahead);
    part("disruption").hidden = !incidents.length && !ahead;
    aimRecoveryLink(desk.days);
    part("welcome").hidden = !part("disruption").hidden || !!desk.past;

    const latest = running
      .map((position) => {
        const { day, call } = position;
        return { ...position, delay: Math.max(position.delay, day.delay(day.worstCall(call))) };
      })
      .filter(({ delay }) => lateness(delay))
      .sort((a, b) => b.delay - a.delay);
    const rows = latest.slice(0, LISTED).map((position) => lateTrain(desk, position));
    show(
      part("latest-trains"),
      rows.length
        ? rows
        : hint(say("No train is a minute late.", "1分以上遅れている列車はありません。")),
    );
  });
}

/** While two days are open, it leads to the one with an incident. @param {import("../live/day.js").Day[]} days */
function aimRecoveryLink(days) {
  const link = /** @type {HTMLAnchorElement | null} */ (part("plan-recovery"));
  if (!link) return;
  const day = days.find(({ parts, now }) => parts.incidents.some(({ until }) => until > now));
  link.search = day && days.length > 1 ? `?day=${day.date}` : "";
}

/** How far the delay will spread if nothing more is done. @param {import("../live/day.js").Day[]} days */
function outlook(days) {
  let [count, worst, until] = [0, 0, 0];
  for (const day of days) {
    for (const train of day.planned.trains) {
      const late = callsOf(train).filter(
        (call) => day.delay(call) >= LATE && day.instant(call) > day.start + day.now,
      );
      if (late.length) count++;
      worst = Math.max(worst, ...late.map((call) => day.delay(call)));
      until = Math.max(until, ...late.map((call) => day.instant(call)));
    }
  }
  const minutes = Math.floor(worst / MINUTE);
  return (
    count > 0 &&
    say(
      `As things stand, ${trainCount(count)} will be late, by up to ${minutes} min. Delays last until ${clock(until)}.`,
      `このままでは${count}本が遅れ（最大${minutes}分）、遅れは ${clock(until)} まで続く見込みです。`,
    )
  );
}

/** @param {string} label @param {number} count @param {string} tone */
function figure(label, count, tone) {
  return el(
    "div",
    {},
    el("dt", {}, label),
    el("dd", { class: count ? `toned ${tone}` : "" }, String(count)),
  );
}

/** @param {Desk} desk @param {import("../line/positions.js").Position} position */
function lateTrain(desk, { day, call, delay }) {
  const train = day.trainOf(call);
  const cells = [
    el("strong", {}, train.number),
    el("span", {}, `${day.stationName(call)} → ${day.stationName(train.last_call)}`),
    el("b", { class: `toned ${toneOf(delay)}` }, lateness(delay)),
  ];
  return button(cells, () => desk.reveal({ day, call }), {
    class: "train-row",
    "data-key": `${day.id} ${train.first_call}`,
  });
}
