/** The workings as bars against time. A click on a train opens change support on it. */

import { TimeBars } from "../../controlroom/parts/time-bars.js";
import { part } from "../../controlroom/support/dom.js";
import { lateness } from "../../controlroom/support/time.js";
import { local, say } from "../../controlroom/support/words.js";
import { journey } from "./words.js";

/**
 * @import { TimeBar } from "../../controlroom/parts/time-bars.js"
 * @import { Bar, Reservation } from "../wire.js"
 * @import { Monitor } from "./state.js"
 */

/** @param {Monitor} monitor */
export function mountChart(monitor) {
  const chart = new TimeBars(part("chart"), {
    now: () => monitor.present,
    onSelect: (name, bar) =>
      monitor.select(name, /^\d+$/.test(bar) ? { call: Number(bar), panel: "change" } : { panel: "formation" }),
  });
  monitor.watch(["fleet", "name", "call", "sought", "onlyTroubled"], () => {
    const { origin } = monitor;
    const rows = monitor.listed.map(({ id, warnings, bars, reservations }) => ({
      key: id,
      label: id,
      warned: warnings.length > 0,
      bars: [
        ...reservations.map((each, index) => reserved(monitor, each, index)),
        ...bars.map((bar) => run(monitor, origin, bar)),
      ],
    }));
    chart.draw(rows, monitor.name, String(monitor.call));
  });
  monitor.watch(["reveals", "sought", "onlyTroubled"], () => chart.reveal());
}

/** @param {Monitor} monitor @param {number} origin @param {Bar} bar @returns {TimeBar} */
function run(monitor, origin, bar) {
  const { call, train, departs, arrives, planned_departs, planned_arrives, changed, warned } = bar;
  return {
    key: String(call),
    label: `${train} ${lateness(arrives - planned_arrives)}`.trim(),
    since: origin + departs,
    until: origin + arrives,
    planned: [origin + planned_departs, origin + planned_arrives],
    changed,
    warned,
    // Worded only for the bars in view, which are few of a day's.
    get title() {
      const plan = span(monitor, planned_departs, planned_arrives);
      return [
        `${train} ${journey(bar)} ${span(monitor, departs, arrives)}`,
        say(`planned ${plan}`, `所定 ${plan}`),
        ...(changed ? [say("changed", "運用変更")] : []),
        ...(warned ? [say("warning", "警報")] : []),
      ].join(say(", ", "、"));
    },
  };
}

/** @param {Monitor} monitor @param {Reservation} reservation @param {number} index @returns {TimeBar} */
function reserved(monitor, { task, station, since, until }, index) {
  const place = monitor.fleet?.sidings[station];
  return {
    key: `reserved ${index}`,
    label: `■ ${task}`,
    title: `${say("Reserved", "役車")}: ${task} ${place ? local(place) : ""} ${span(monitor, since, until)}`,
    since: monitor.origin + since,
    until: monitor.origin + until,
    standing: true,
  };
}

/** @param {Monitor} monitor @param {number} since @param {number} until */
const span = (monitor, since, until) => `${monitor.clock(since)}–${monitor.clock(until)}`;
