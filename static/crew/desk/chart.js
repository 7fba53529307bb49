/** The duties as bars against time: what has been worked, what is forecast, and the plan below. */

import { TimeBars } from "../../controlroom/parts/time-bars.js";
import { part } from "../../controlroom/support/dom.js";
import { say } from "../../controlroom/support/words.js";
import { dotted } from "../../notices/words.js";
import { legOf } from "../wire.js";
import { legName, RESERVE, time } from "../words.js";
import { journey, times } from "./words.js";

/**
 * @import { TimeBar, TimeRow } from "../../controlroom/parts/time-bars.js"
 * @import { DutyRow, WarningRow } from "../wire.js"
 * @import { Office } from "./state.js"
 */

const ACTUAL = say("Actual", "実績");
const PROPOSED = say("Proposed", "変更案");

/** @param {Office} office */
export function mountChart(office) {
  const chart = new TimeBars(part("chart"), {
    now: () => office.present,
    onSelect: (name, bar) => office.select(name, /^\d+$/.test(bar) ? Number(bar) : -1),
    keys: [
      ["time-bar actual", "", ACTUAL],
      ["time-bar standing", "", say("Ride, taxi", "便乗・タクシー")],
      ["time-bar proposed", "", `◇ ${PROPOSED}`],
    ],
  });
  office.watch(["listed", "name", "call", "view"], () => {
    if (office.view !== "chart") return;
    const warnings = Map.groupBy(office.warnings, ({ duty }) => duty);
    const rows = office.listed.map((duty) => row(office, duty, warnings.get(duty.id) ?? []));
    chart.draw(rows, office.name, String(office.call));
  });
  // After the filters have let the selection through.
  office.watch(["reveals"], () => setTimeout(() => chart.reveal()));
  office.watch(["draft"], () => office.draft && part("chart").querySelector(".scroll")?.scrollTo(0, 0));
}

/** @param {Office} office @param {DutyRow} duty @param {WarningRow[]} warnings @returns {TimeRow} */
function row(office, duty, warnings) {
  const { origin } = office;
  const drafted = office.isDrafted(duty.id);
  const logged = drafted ? office.roster?.duties.find(({ id }) => id === duty.id)?.bars : undefined;
  /** @type {TimeBar[]} */
  const bars = duty.bars.map(legOf).map((leg, index) => {
    const { kind, first, last, begun, changed } = leg;
    const proposed = !!logged && !logged.some((bar) => bar[0] === kind && bar[2] === first && bar[3] === last);
    return {
      key: first < 0 ? `taxi ${index}` : String(first),
      label: legName(leg),
      since: origin + leg.departs,
      until: origin + leg.arrives,
      changed,
      warned: !begun && warnings.some(({ warning: { call } }) => call >= first && call < last),
      standing: kind !== "work",
      look: proposed ? "proposed" : begun ? "actual" : undefined,
      get title() {
        return dotted(legName(leg), journey(office, leg), times(leg), begun && ACTUAL, proposed && PROPOSED);
      },
    };
  });
  const until = duty.bars[0]?.[6] ?? duty.sign_off;
  if (duty.reserve && until > duty.sign_on) {
    const title = `${RESERVE} ${office.station(duty.start)} ${time(duty.sign_on)}–${time(until)}`;
    bars.unshift({ key: "reserve", label: title, title, since: origin + duty.sign_on, until: origin + until, look: "reserve" });
  }
  return {
    key: duty.id,
    label: `${drafted ? "◇ " : ""}${duty.id} ${office.personOn(duty)?.name ?? ""}`,
    warned: warnings.length > 0,
    bars,
    planned: duty.planned.map(legOf).map(({ departs, arrives }) => [origin + departs, origin + arrives]),
  };
}
