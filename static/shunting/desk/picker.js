/** Choosing the station. The address names it, and the browser remembers it. */

import { RAILWAY } from "../../controlroom/live/api.js";
import { banner, control, el, part, show } from "../../controlroom/support/dom.js";
import { read, write } from "../../controlroom/support/storage.js";
import { local, say } from "../../controlroom/support/words.js";

const REMEMBERED = `station ${RAILWAY}`;
const NO_STATIONS = say(
  "No station of this railway has sidings, so there is no shunting to plan. Change tracks at the dispatching desk.",
  "留置線のある駅がないため、入換計画はありません。番線変更は指令卓で行ってください。",
);
const NO_DAY = say("No service day is open.", "運転中の運転日がありません。");

/** @param {import("./state.js").StationDesk} desk */
export function mountPicker(desk) {
  const asked = new URLSearchParams(location.search).get("station");
  desk.set({ station: asked ?? read("localStorage", REMEMBERED) ?? "" });
  part("station").onchange = () => desk.set({ station: control("station").value });
  part("all-sidings").onchange = () => desk.set({ allSidings: control("all-sidings").checked });

  desk.watch(["stations", "station", "date"], () => {
    const { stations, station } = desk;
    if (!stations?.length) return;
    const options = stations.map(({ id, name, shunts }) =>
      el("option", { value: id, "data-key": id }, local(name) + say(` (${shunts} shunts a day)`, `（入換 ${shunts}回/日）`)),
    );
    show(part("station"), options);
    control("station").value = station;
    write("localStorage", REMEMBERED, station);
    const query = new URLSearchParams(location.search);
    query.set("station", station);
    history.replaceState(null, "", `?${query}`);
  });

  desk.watch(["problem", "stations", "heartbeat", "view"], () => {
    const empty = desk.heartbeat && !desk.day ? NO_DAY : desk.stations?.length === 0 && NO_STATIONS;
    show(part("problem"), desk.problem && banner("bad", `✕ ${desk.problem}`), empty && banner("", empty));
    for (const id of ["open-patterns", "plan-sheet"]) control(id).disabled = !desk.view;
  });
}
