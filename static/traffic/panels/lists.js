/** The lower side panel: the warnings, what is in force, and the log, as tabs. */

import { part } from "../../controlroom/support/dom.js";
import { mountTabs } from "../../controlroom/support/tabs.js";
import { mountInForce } from "./in-force.js";
import { mountLog } from "./log.js";
import { mountWarnings } from "./warnings.js";

/** @param {import("../state.js").Desk} desk */
export function mountLists(desk) {
  mountTabs(part("tabs"));
  mountWarnings(desk);
  mountInForce(desk);
  mountLog(desk);
}
