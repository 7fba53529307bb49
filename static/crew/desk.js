/** The crew office's desk: duties, people, warnings, repairs, and who has been told. */

import { Sender } from "../controlroom/parts/sender.js";
import { part } from "../controlroom/support/dom.js";
import { mountTabs } from "../controlroom/support/tabs.js";
import { mountChart } from "./desk/chart.js";
import { mountDuty } from "./desk/duty.js";
import { mountFilters } from "./desk/filters.js";
import { mountMove } from "./desk/move.js";
import { mountPeople } from "./desk/people.js";
import { mountReceipts } from "./desk/receipts.js";
import { Repairs } from "./desk/repairs.js";
import { mountRules } from "./desk/rules.js";
import { Office } from "./desk/state.js";
import { mountWarnings } from "./desk/warnings.js";
import { mountWhereabouts } from "./desk/whereabouts.js";

const office = new Office();
const sender = new Sender(office, part("outcome"), () => office.refetch.now());
const repairs = new Repairs(office, sender);

for (const topic of /** @type {const} */ (["view", "panel"])) {
  const tabs = part(`${topic}-tabs`);
  const chosen = () => tabs.querySelector("[aria-selected=true]")?.getAttribute("aria-controls");
  const choose = mountTabs(tabs, () => office.set({ [topic]: chosen() }));
  office.watch([topic], () => choose(office[topic]));
}

mountFilters(office);
mountChart(office);
mountWhereabouts(office);
mountPeople(office, sender);
mountRules(office, sender);
mountWarnings(office, repairs, sender);
mountDuty(office, sender);
mountMove(office, repairs);
mountReceipts(office, sender);
office.start();
