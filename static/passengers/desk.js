/** The passenger desk: what the day costs the people travelling, and what that rests on. */

import { part } from "../controlroom/support/dom.js";
import { mountTabs } from "../controlroom/support/tabs.js";
import { mountDemand } from "./demand.js";
import { mountLosses } from "./losses.js";
import { mountSettings } from "./settings.js";
import { PassengerDesk } from "./state.js";
import { mountWaiting } from "./waiting.js";

const desk = new PassengerDesk();

mountTabs(part("tabs"))("complaints");
mountLosses(desk);
mountWaiting(desk);
mountDemand(desk);
mountSettings(desk);

desk.start();
