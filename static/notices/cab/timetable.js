/** The timetables of this train and the next, with changes, notices and the position marked. */

import { el, hint } from "../../controlroom/support/dom.js";
import { serviceClock } from "../../controlroom/support/time.js";
import { local, say } from "../../controlroom/support/words.js";
import { numbered } from "../words.js";

/** @import { Board, Position, Row, Shown } from "../wire.js" */

const PASS = say("pass", "通過");
const HEADINGS = [say("Station", "駅"), say("Arr.", "着"), say("Dep.", "発"), say("Track", "番線")];

/** @param {Board | null} board */
export function timetables(board) {
  if (!board || (board.mismatch && !board.sheets.length)) return [];
  if (!board.sheets.length) {
    return [hint(say("This formation has no more trains today.", "本日の運用はありません。"))];
  }
  const notices = board.notices.filter(({ kind, ended }) => kind !== "passenger" && !ended);
  return board.sheets.map(({ train, destination, rows }, index) => {
    const here = index ? -1 : rows.findIndex(({ call }) => call === board.position?.call);
    const bound = say(`${train} to ${local(destination)}`, `${train}　${local(destination)}行`);
    const body = rows.map((row, place) => {
      const own = notices.filter((notice) => notice.train === train && notice.call === row.call);
      return callRow(row, own, place === here ? board.position : null, place < here);
    });
    return el(
      "table",
      { "data-key": `${train} ${rows[0].call}` },
      el("caption", {}, index > 0 && say("Next: ", "次運用："), bound),
      el(
        "thead",
        {},
        el(
          "tr",
          {},
          HEADINGS.map((words) => el("th", { scope: "col" }, words)),
        ),
      ),
      el("tbody", {}, body),
    );
  });
}

/** @param {Row} row @param {Shown[]} notices @param {Position | null} position @param {boolean} behind */
function callRow(row, notices, position, behind) {
  const { station, arrival, departure, track, stops, planned, worked, cancelled } = row;
  const marks = [
    position &&
      el(
        "small",
        { class: "here" },
        position.left ? say("▼ Departed", "▼ 発車済み") : say("● Here", "● 在線"),
      ),
    cancelled && el("small", { class: "toned bad" }, say("✕ Cancelled", "✕ 運休")),
    !cancelled && !worked && el("small", {}, say("Not this formation", "担当外")),
    ...notices.map(({ number, wording }) =>
      el("small", { class: "toned warn" }, `▲ ${numbered(number)} ${local(wording.title)}`),
    ),
  ];
  const arrives = arrival === null ? "" : stops ? time(arrival) : PASS;
  const wasToStop = planned.stops ?? stops;
  const changed = arrival !== null && ("stops" in planned || (stops && "arrival" in planned));
  return el(
    "tr",
    {
      class: [(behind || !worked) && "dim", cancelled && "cancelled", !stops && "passes"]
        .filter(Boolean)
        .join(" "),
      "aria-current": position && "location",
    },
    el("th", { scope: "row" }, el("span", {}, local(station)), marks),
    cell(arrives, changed && (wasToStop ? time(planned.arrival ?? arrival) : PASS)),
    cell(
      departure === null ? "" : time(departure),
      departure !== null && "departure" in planned && time(planned.departure),
    ),
    cell(track, planned.track),
  );
}

/** @param {Node | string} now @param {Node | string | false | undefined} was */
const cell = (now, was) => el("td", {}, was ? [el("mark", {}, now), el("s", {}, was)] : now);

/** With its seconds small, as on a driver's card. @param {number} seconds */
function time(seconds) {
  const written = serviceClock(seconds);
  return el("span", {}, written.slice(0, 5), el("sub", {}, written.slice(6)));
}
