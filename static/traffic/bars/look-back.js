/** Looking back: the whole desk as it stood at an earlier moment. */

import { failure, get } from "../../controlroom/live/api.js";
import { part } from "../../controlroom/support/dom.js";
import { DAY, exactClock, MINUTE, readClock } from "../../controlroom/support/time.js";

const FIRST_STEP = 10 * MINUTE;

/** @param {import("../state.js").Desk} desk */
export function mountLookBack(desk) {
  const slider = /** @type {HTMLInputElement} */ (part("past-slider"));
  const typed = /** @type {HTMLInputElement} */ (part("past-time"));
  /** @type {number | null} */
  let wanted = null;
  let fetching = false;

  /** @param {number} instant */
  function goTo(instant) {
    const [earliest, latest] = [desk.live[0].start, Math.floor(desk.present)];
    wanted = Math.max(earliest, Math.min(Math.floor(instant), latest));
    Object.assign(slider, { min: earliest, max: latest, value: wanted });
    slider.ariaValueText = typed.value = exactClock(wanted);
    typed.ariaInvalid = "false";
    if (!fetching) fetchWanted();
  }

  /** One moment at a time, so that dragging the slider does not swamp the server. */
  async function fetchWanted() {
    const at = wanted;
    if (at === null) return;
    fetching = true;
    const asked = desk.live
      .filter(({ start }) => start <= at)
      .map(async (day) => day.under(await get(`${day.path}forecast/?at=${at - day.start}`)));
    const days = await Promise.all(asked).catch(failure);
    fetching = false;
    if (wanted === null) return;
    desk.begin(null);
    if (days instanceof Error) desk.set({ outcome: { tone: "bad", lines: [days.message] } });
    else desk.set({ past: { at, days }, spotlight: { instant: at, stations: [] } });
    if (wanted !== at) fetchWanted();
  }

  function comeBack() {
    wanted = null;
    desk.set({ past: null, spotlight: { instant: desk.present, stations: [] } });
    part("look-back").focus();
  }

  part("look-back").onclick = () => {
    if (desk.past) comeBack();
    else if (desk.live.length) goTo(Math.floor(desk.present / MINUTE) * MINUTE - FIRST_STEP);
  };
  part("come-back").onclick = comeBack;
  slider.oninput = () => goTo(slider.valueAsNumber);
  typed.onchange = () => {
    // Read as the last such time, however long ago that was.
    const instant = readClock(typed.value, desk.present - DAY / 2);
    typed.ariaInvalid = String(instant === null);
    if (instant !== null) goTo(instant < desk.live[0].start ? instant + DAY : instant);
  };
  desk.watch(["past"], () => {
    part("past").hidden = !desk.past;
    part("look-back").ariaPressed = String(!!desk.past);
    part("desk").classList.toggle("looking-back", !!desk.past);
  });
}
