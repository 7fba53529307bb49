/** Offers the provisional timetable for as long as an incident is open and there is one to offer. */

import { failure, get } from "../../controlroom/live/api.js";
import { Refetch } from "../../controlroom/live/refetch.js";
import { part, show } from "../../controlroom/support/dom.js";
import { say } from "../../controlroom/support/words.js";
import { dismissal, offerRow, sourced } from "./offer.js";
import { adviceRow } from "./row.js";

/**
 * @import { Offer } from "./offer.js"
 * @import { Day } from "../live/day.js"
 * @import { Desk } from "../state.js"
 */

const TITLE = say("Provisional timetable", "暫定ダイヤ");
const GAP_MS = 5000;
/** Railway seconds. An offer leaves 30 before its first order is due. */
const FRESH_S = 20;

/** @param {Day} day */
const incidentsOf = (day) =>
  day.parts.incidents
    .filter(({ until }) => until > day.now)
    .map(({ revision, until }) => `${day.id} ${revision} ${until}`);

/** @param {Desk} desk */
export function mountProvisional(desk) {
  /** @type {Map<number, {logged: number, now: number, offer: Offer | Error}>} by the id of the day */
  const offers = new Map();
  /** @type {Set<string>} a new incident, or a new end to one, brings the offer back */
  const dismissed = new Set();
  const wanted = () =>
    desk.may("dispatch")
      ? desk.live.filter((day) => incidentsOf(day).some((each) => !dismissed.has(each)))
      : [];

  const refetch = new Refetch(async () => {
    for (const day of wanted()) {
      const offer = await get(`${day.path}provisional/`)
        .then((answer) => sourced(day, answer))
        .catch(failure);
      offers.set(day.id, { logged: day.parts.logged, now: day.now, offer });
    }
    draw();
    return wanted().every(({ id }) => !(offers.get(id)?.offer instanceof Error));
  }, GAP_MS);

  /** @param {Day} day */
  function row(day) {
    const { offer, logged } = offers.get(day.id) ?? {};
    if (!offer || logged !== day.parts.logged) return null;
    const dismiss = () => {
      for (const each of incidentsOf(day)) dismissed.add(each);
      draw();
      part("diagram").focus();
    };
    if (offer instanceof Error) {
      return adviceRow(String(day.id), TITLE, [`✕ ${offer.message}`], [dismissal(dismiss)]);
    }
    return offer.proposal.steps.length > 0 && offerRow(desk, day, TITLE, offer, dismiss);
  }

  const draw = () => show(part("provisional"), wanted().map(row));

  desk.watch(["live", "past", "link"], () => {
    draw();
    for (const day of wanted()) {
      const known = offers.get(day.id);
      if (known?.logged !== day.parts.logged) return void refetch.now();
      if (day.now - known.now >= FRESH_S) refetch.soon();
    }
  });
}
