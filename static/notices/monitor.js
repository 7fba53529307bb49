/** The notice monitor: the day's notices on the left, and three panels beside them. */

import { part } from "../controlroom/support/dom.js";
import { mountTabs } from "../controlroom/support/tabs.js";
import { mountDetail } from "./monitor/detail.js";
import { mountLinks } from "./monitor/links.js";
import { mountList } from "./monitor/list.js";
import { mountPassengers } from "./monitor/passengers.js";
import { Monitor } from "./monitor/state.js";

const monitor = new Monitor();
const choose = mountTabs(part("tabs"), () => monitor.set({ panel: openPanel() }));

function openPanel() {
  return document.querySelector("[role=tabpanel]:not([hidden])")?.id ?? "";
}

/** `#12` selects a notice, and `#passengers` or `#links` opens that panel. */
function followAddress() {
  const wanted = location.hash.slice(1);
  if (["passengers", "links"].includes(wanted)) {
    choose(wanted);
    // Or the same link on the dispatcher's desk would do nothing the second time.
    history.replaceState(null, "", location.pathname + location.search);
  } else if (/^[1-9]\d{0,8}$/.test(wanted)) select(Number(wanted));
}

/** @param {number} number */
function select(number) {
  history.replaceState(null, "", `#${number}`);
  monitor.set({ number });
  choose("detail");
}

part("day").addEventListener("change", () => {
  history.replaceState(null, "", location.pathname + location.search);
  monitor.set({ number: 0 });
});

mountList(monitor, select);
mountDetail(monitor, select);
mountPassengers(monitor);
mountLinks(monitor);
addEventListener("hashchange", followAddress);
followAddress();
monitor.onBulletin("notices", () => monitor.refresh());
monitor.start();
