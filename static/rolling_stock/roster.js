/** The roster grid: the coming month, and the way back to the monthly plan. */

import { Sender } from "../controlroom/parts/sender.js";
import { part } from "../controlroom/support/dom.js";
import { mountCell } from "./roster/cell.js";
import { mountChecks } from "./roster/checks.js";
import { mountGrid } from "./roster/grid.js";
import { mountPlanning } from "./roster/planning.js";
import { Roster } from "./roster/state.js";

const roster = new Roster();
const sender = new Sender(roster, part("outcome"), () => roster.refetch.now());

mountGrid(roster);
mountCell(roster);
mountChecks(roster);
mountPlanning(roster, sender);
roster.start();
