/** The lower side panel: the warnings, what is in force, and the log, as tabs. */

import { part, walkByArrows } from "../support/dom.js";
import { mountInForce } from "./in-force.js";
import { mountLog } from "./log.js";
import { mountWarnings } from "./warnings.js";

/** @param {import("../state.js").Desk} desk */
export function mountLists(desk) {
  const tabs = [...part("tabs").querySelectorAll("button")];
  for (const chosen of tabs) {
    chosen.onclick = chosen.onfocus = () => {
      for (const tab of tabs) {
        tab.ariaSelected = String(tab === chosen);
        tab.tabIndex = tab === chosen ? 0 : -1;
        part(String(tab.getAttribute("aria-controls"))).hidden = tab !== chosen;
      }
    };
  }
  walkByArrows(part("tabs"), "button");
  mountWarnings(desk);
  mountInForce(desk);
  mountLog(desk);
}
