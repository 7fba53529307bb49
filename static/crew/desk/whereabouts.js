/** Where everyone is and how that is known, and the crew rooms. */

import { badge, button, el, part, show, walkByArrows } from "../../controlroom/support/dom.js";
import { legOf } from "../wire.js";
import { legName, RESERVE, STATUSES, TASKS, time } from "../words.js";
import { NO_ONE, placeOf, SOURCES } from "./words.js";

/** @param {import("./state.js").Office} office */
export function mountWhereabouts(office) {
  /** @param {import("../wire.js").DutyRow} duty @param {number} index */
  function row(duty, index) {
    const { id, where } = duty;
    const next = duty.bars.map(legOf).find(({ begun, kind }) => !begun && kind !== "cancelled");
    const overdue = where?.status === "not_signed_on" && duty.sign_on < (office.roster?.now ?? 0);
    const amiss = overdue || where?.status === "absent";
    return el(
      "tr",
      { "data-key": id, "aria-current": id === office.name && "true", onclick: () => office.select(id) },
      el("th", { scope: "row" }, button(id, () => {}, { class: "plain", tabindex: index ? -1 : 0 }), " ", duty.reserve && badge("", RESERVE)),
      el("td", { class: "brief" }, office.personOn(duty)?.name ?? NO_ONE),
      el("td", {}, TASKS[duty.task]),
      el("td", { class: amiss && "toned bad" }, amiss && "▲ ", where && STATUSES[where.status]),
      el("td", { class: "brief" }, where && placeOf(office, where)),
      el("td", { class: where?.source === "assumed" && "hint" }, where && SOURCES[where.source]),
      el("td", { class: "wide" }, next && `${time(next.departs)} ${legName(next)} ${office.station(next.origin)}`),
    );
  }

  /** @param {{station: number, code: string}} room */
  function roomRow({ station, code }) {
    const there = office.duties.filter(({ where }) => where?.status === "standing_by" && where.place === station);
    return el(
      "tr",
      {},
      el("th", { scope: "row" }, office.station(station)),
      el("td", {}, el("code", {}, code || "—")),
      el("td", { class: "wide" }, el("p", {}, there.map(({ id }) => id).join(", "))),
    );
  }

  walkByArrows(part("where-rows"), "button");
  office.watch(["listed", "view"], () => {
    if (office.view === "where") show(part("where-rows"), office.listed.map(row));
    if (office.view === "rooms") show(part("room-rows"), office.roster?.rooms.map(roomRow));
  });
}
