/** What notices add to the dispatcher's desk: in a simulation, a way into the selected train's cab. */

import { button, part, show } from "../controlroom/support/dom.js";
import { say } from "../controlroom/support/words.js";
import { desk } from "../traffic/desk.js";
import { practise } from "./practice.js";

/** @param {string} formation */
async function openCab(formation) {
  const failed = await practise(formation);
  if (failed) desk.set({ outcome: { tone: "bad", lines: [failed.message] } });
}

desk.watch(["selection", "live", "past", "link"], () => {
  const place = desk.simulated && desk.may("practise") ? desk.selected : null;
  const formation = place?.day.formations(place.call)[0];
  const words = say("Open its cab", "運転台を開く");
  show(
    part("train-links"),
    formation && button(words, () => openCab(formation), { class: "link" }),
  );
});
