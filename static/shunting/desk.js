/** The station desk: one station's tracks and shunts, and what to do when the main line changes. */

import { Sender } from "../controlroom/parts/sender.js";
import { part } from "../controlroom/support/dom.js";
import { mountTabs } from "../controlroom/support/tabs.js";
import { mountCharts } from "./desk/charts.js";
import { mountLists } from "./desk/lists.js";
import { mountPicker } from "./desk/picker.js";
import { mountProposal } from "./desk/proposal.js";
import { mountSearch } from "./desk/search.js";
import { mountSheet } from "./desk/sheet.js";
import { mountSketch } from "./desk/sketch.js";
import { StationDesk } from "./desk/state.js";
import { mountPatterns } from "./patterns/editor.js";

const desk = new StationDesk();
const sender = new Sender(desk, part("outcome"), () => desk.refetch.now());
desk.watch(["station"], () => sender.clear());

mountTabs(part("tabs"));
mountPicker(desk);
mountCharts(desk);
mountSketch(desk);
mountLists(desk, sender);
mountProposal(desk, sender);
mountSearch(desk);
mountSheet(desk);
mountPatterns(desk);
desk.start();
