/** The punctuality page: which delays spread furthest, day after day. */

import { part } from "../controlroom/support/dom.js";
import { mountTabs } from "../controlroom/support/tabs.js";
import { mountAddress } from "./address.js";
import { mountDiagrams } from "./diagrams.js";
import { mountFilters } from "./filters.js";
import { mountPoint } from "./point.js";
import { mountRanking } from "./ranking.js";
import { mountRecords } from "./records.js";
import { PunctualityDesk } from "./state.js";

const desk = new PunctualityDesk();
const openTab = mountTabs(part("tabs"));

openTab("ranking");
desk.watch(["empty"], () => {
  part("empty").hidden = desk.empty !== true;
  part("analysis").hidden = desk.empty !== false;
  // After an upload the panel stays, since it says what was left out.
  if (desk.empty) openTab("records");
  else if (desk.source !== "imported") openTab("ranking");
});
desk.watch(["chosen"], () => desk.chosen && openTab("ranking"));
mountAddress(desk);
mountFilters(desk);
mountPoint(desk);
mountDiagrams(desk);
mountRanking(desk);
mountRecords(desk);

desk.start();
