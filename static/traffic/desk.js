/** The dispatcher's desk: one state, kept current by one connection, and the parts that show it. */

import { mountCorridorPicker } from "./bars/corridor-picker.js";
import { mountLookBack } from "./bars/look-back.js";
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
mountControls(desk, new Diagram(desk));
mountStrip(desk);
mountSide(desk);
mountOverview(desk);
mountTrain(desk);
mountLists(desk);
if (desk.simulated && desk.has("simulate")) mountSimulation(desk);

connect(desk);
