/** The selected cell, and its editor. */

import { control, el, part, show } from "../../controlroom/support/dom.js";
import { local, say } from "../../controlroom/support/words.js";
import { PINNABLE_DAYS } from "./state.js";
import { dayName, workingName } from "./words.js";

/** @param {import("./state.js").Roster} roster */
export function mountCell(roster) {
  /** @type {(morning: string, evening: string) => void} */
  const edit = (morning, evening) =>
    roster.edit([Number(morning), Number(evening)], control("exchange").checked);
  part("working").onchange = () => edit(control("working").value, control("working").value);
  part("evening").onchange = () => edit(control("working").value, control("evening").value);
  part("pin").onclick = () => roster.togglePin();

  roster.watch(["grid", "draft", "spot", "searching", "link"], () => {
    const { grid, spot } = roster;
    part("cell").hidden = !grid?.units.length;
    if (!grid?.units.length) return;
    const { workings, units, dates, rostered, breaches } = grid;
    const [morning, evening] = roster.cells[spot.day][spot.unit];
    const { id, depot, periodic_day: periodic } = units[spot.unit];
    const usual = workingName(workings[rostered[spot.day][spot.unit]]);
    show(
      part("about"),
      el("h2", {}, `${id} · ${dayName(dates[spot.day])}`),
      el("p", { class: "hint" }, say(`${local(depot)} depot. Roster: ${usual}`, `${local(depot)}所属・所定 ${usual}`)),
      periodic === spot.day && el("p", {}, say("◆ Periodic inspection booked", "◆ 交番検査の予定日")),
      breaches
        .filter(({ unit, day }) => unit === spot.unit && day === spot.day)
        .map(({ words }) => el("p", { class: "toned bad" }, `▲ ${local(words)}`)),
    );
    const options = () => workings.map((each, value) => el("option", { value }, workingName(each)));
    show(part("working"), options());
    show(part("evening"), options());
    control("working").value = String(morning);
    control("evening").value = String(evening);
    part("pin").ariaPressed = String(roster.isPinned(spot));
    control("pin").disabled = spot.day >= PINNABLE_DAYS;
    control("editor").disabled = !roster.editable;
  });
}
