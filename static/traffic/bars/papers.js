/** The menu of what can be printed or downloaded. */

import { API, RAILWAY } from "../../controlroom/live/api.js";
import { el, part, show } from "../../controlroom/support/dom.js";
import { calendarDate, DAY } from "../../controlroom/support/time.js";
import { say } from "../../controlroom/support/words.js";

/** @import { Desk } from "../state.js" @import { View } from "../diagram/view.js" */

/** @param {Desk} desk @param {View} view */
export function mountPapers(desk, view) {
  const draw = () =>
    show(
      part("papers"),
      diagram(desk, view),
      desk.live.flatMap((day) => papers(day, desk.live.length > 1)),
    );
  desk.watch(["live", "past", "corridor"], draw);
  part("papers").addEventListener("beforetoggle", draw);
}

/** The corridor and the hours that are on screen. @param {Desk} desk @param {View} view */
function diagram({ corridor, past }, { range }) {
  if (!corridor) return [];
  const [since, until] = range.map((instant) => String(Math.round(instant)));
  const query = new URLSearchParams({ legs: corridor.key, since, until });
  if (past) query.set("at", String(Math.round(past.at)));
  return [
    el(
      "a",
      { href: `/${RAILWAY}/diagram/?${query}`, target: "_blank" },
      say("Print the diagram, or PDF", "ダイヤ図の印刷・PDF"),
    ),
    el(
      "a",
      { href: `/${RAILWAY}/diagram.svg?${query}`, download: true },
      say("The diagram as SVG", "ダイヤ図 SVG"),
    ),
  ];
}

/** @param {import("../live/day.js").Day} day @param {boolean} dated */
function papers({ path, start }, dated) {
  const date = dated ? ` · ${calendarDate(start + DAY / 2)}` : "";
  return [
    el(
      "a",
      { href: `/${RAILWAY}/${path}orders/`, target: "_blank" },
      say("Order sheet", "運転指令簿") + date,
    ),
    el(
      "a",
      { href: `${API}${path}table.csv`, download: true },
      say("The day as CSV", "運行表 CSV") + date,
    ),
  ];
}
