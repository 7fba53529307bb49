/** The formation monitor: the fleet as a table and a chart, its warnings, and what to do about them. */

import { Sender } from "../controlroom/parts/sender.js";
import { part } from "../controlroom/support/dom.js";
import { mountTabs } from "../controlroom/support/tabs.js";
import { mountChange } from "./monitor/change.js";
import { mountChart } from "./monitor/chart.js";
import { mountCounts } from "./monitor/counts.js";
import { mountDepot } from "./monitor/depot.js";
import { mountFormation } from "./monitor/formation.js";
import { mountRepairs } from "./monitor/repairs.js";
import { mountRequests } from "./monitor/requests.js";
import { Monitor } from "./monitor/state.js";
import { mountSwitches } from "./monitor/switches.js";
import { mountTable } from "./monitor/table.js";

const monitor = new Monitor();
const sender = new Sender(monitor, part("outcome"), () => monitor.refetch.now());
const choose = mountTabs(part("tabs"), () =>
  monitor.set({ panel: document.querySelector("[role=tabpanel]:not([hidden])")?.id }),
);
monitor.watch(["panel"], () => choose(monitor.panel));

function followAddress() {
  const typed = location.hash.slice(1);
  try {
    if (typed) monitor.select(decodeURIComponent(typed), { panel: "formation" });
  } catch {
    monitor.select(typed, { panel: "formation" }); // a name with a bare % in it
  }
}

mountTable(monitor);
mountChart(monitor);
mountFormation(monitor);
const repairs = mountRepairs(monitor, sender);
mountChange(monitor, sender);
const emptyMoves = mountCounts(monitor, sender);
mountRequests(monitor, sender, (request) => {
  if (request) (request.means === "empty_moves" ? emptyMoves : repairs).propose(request);
  else for (const each of [repairs, emptyMoves]) each.clear();
});
mountSwitches(monitor, sender);
if (monitor.has("maintain")) mountDepot(monitor, sender);
addEventListener("hashchange", followAddress);
followAddress();
monitor.start();
