/** The dispatcher's desk: one state, kept current by one connection, and the parts that show it. */

import { mountConnections } from "./advice/connections.js";
import { mountProvisional } from "./advice/provisional.js";
import { mountQuestions } from "./advice/questions.js";
import { mountCorridorPicker } from "./bars/corridor-picker.js";
import { mountCrowding } from "./bars/crowding.js";
import { mountLookBack } from "./bars/look-back.js";
import { mountPapers } from "./bars/papers.js";
import { mountSearch } from "./bars/search.js";
import { mountSimulation } from "./bars/simulation.js";
import { mountStatus } from "./bars/status.js";
import { mountControls } from "./diagram/controls.js";
import { Diagram } from "./diagram/diagram.js";
import { mountStrip } from "./line/strip.js";
import { connect } from "./live/connection.js";
import { mountLists } from "./panels/lists.js";
import { mountOverview } from "./panels/overview.js";
import { mountSide } from "./panels/side.js";
import { mountTrain } from "./panels/train.js";
import { Desk } from "./state.js";

/** Another app's script imports this to add a panel of its own. */
export const desk = new Desk();

mountStatus(desk);
mountSearch(desk);
mountCorridorPicker(desk);
mountLookBack(desk);
const diagram = new Diagram(desk);
mountControls(desk, diagram);
mountPapers(desk, diagram.view);
mountStrip(desk);
mountSide(desk);
mountOverview(desk);
mountTrain(desk);
mountLists(desk);
mountCrowding(desk);
mountQuestions(desk);
mountProvisional(desk);
if (desk.has("dispatch")) mountConnections(desk);
if (desk.simulated && desk.has("simulate")) mountSimulation(desk);

connect(desk);
