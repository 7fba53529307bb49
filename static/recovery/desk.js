/** The recovery desk: one state, and the parts that show it. */

import { part } from "../controlroom/support/dom.js";
import { mountTabs } from "../controlroom/support/tabs.js";
import { mountAccepting } from "./accepting.js";
import { mountComparison } from "./comparison.js";
import { mountDiagrams } from "./diagrams.js";
import { mountIncidents } from "./incidents.js";
import { mountPatterns } from "./patterns.js";
import { mountSearching } from "./searching.js";
import { RecoveryDesk } from "./state.js";
import { mountSteps } from "./steps.js";

const desk = new RecoveryDesk();
desk.start();

mountIncidents(desk);
mountSearching(desk);
mountComparison(desk);
mountDiagrams(desk);
mountSteps(desk);
mountAccepting(desk);

const loadPatterns = mountPatterns(desk);
const loadIfShown = () => part("patterns").hidden || loadPatterns();
mountTabs(part("views"), loadIfShown);
desk.watch(["dayId"], loadIfShown);
