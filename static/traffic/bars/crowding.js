/** The crowding switch. Loads and complaints are fetched only while it is on. */

import { failure, get } from "../../controlroom/live/api.js";
import { Refetch } from "../../controlroom/live/refetch.js";
import { part, show } from "../../controlroom/support/dom.js";
import { say } from "../../controlroom/support/words.js";

const GAP_MS = 10_000;

/** @param {import("../state.js").Desk} desk */
export function mountCrowding(desk) {
  const toggle = /** @type {HTMLButtonElement} */ (part("crowding"));
  let on = false;
  let asked = "";
  const shown = () => on && !desk.past;

  const refetch = new Refetch(async () => {
    if (!shown()) return true;
    /** @type {Map<number, import("../../passengers/wire.js").Passengers>} */
    const crowding = new Map();
    let problem = "";
    for (const { id, path } of desk.live) {
      const answer = await get(`${path}passengers/`).catch(failure);
      if (answer instanceof Error) problem = `✕ ${answer.message}`;
      else crowding.set(id, answer);
    }
    if (!shown()) return true;
    const estimated = [...crowding.values()].some(({ demand }) => demand.estimated);
    show(part("crowding-note"), problem || (estimated && say("Estimated demand", "推定需要")));
    desk.set({ crowding });
    return !problem;
  }, GAP_MS);

  function follow() {
    toggle.ariaPressed = String(shown());
    toggle.disabled = !!desk.past;
    part("crowding-legend").hidden = !shown();
    const logs = shown() ? desk.live.map(({ id, parts }) => `${id} ${parts.logged}`).join() : "";
    if (!shown()) desk.set({ crowding: null });
    else if (logs !== asked) refetch.now();
    else refetch.soon();
    asked = logs;
  }

  toggle.onclick = () => {
    on = !on;
    show(part("crowding-note"), say("Working it out…", "計算しています…"));
    follow();
  };
  desk.watch(["live", "past"], follow);
}
