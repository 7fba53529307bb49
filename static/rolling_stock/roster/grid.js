/** Formations by days. The arrow keys move, Enter goes to the editor, and P pins. */

import { banner, el, part, show } from "../../controlroom/support/dom.js";
import { dateName } from "../../controlroom/support/time.js";
import { local, say } from "../../controlroom/support/words.js";
import { cellName } from "./words.js";

/**
 * @import { Grid } from "../wire.js"
 * @import { Roster } from "./state.js"
 */

/** @type {Record<string, [down: number, across: number]>} */
const MOVES = {
  ArrowUp: [-1, 0],
  ArrowDown: [1, 0],
  ArrowLeft: [0, -1],
  ArrowRight: [0, 1],
  PageUp: [-10, 0],
  PageDown: [10, 0],
  Home: [0, -Infinity],
  End: [0, Infinity],
};

/** @param {Roster} roster */
export function mountGrid(roster) {
  const body = /** @type {HTMLTableSectionElement} */ (part("units"));
  /** @type {string[]} what each row was last drawn from, since an edit changes few of them */
  let drawn = [];

  function markSpot() {
    for (const old of body.querySelectorAll("[aria-selected]")) {
      old.removeAttribute("aria-selected");
      old.removeAttribute("tabindex");
    }
    const cell = body.rows[roster.spot.unit]?.cells[roster.spot.day + 1];
    return cell && Object.assign(cell, { ariaSelected: "true", tabIndex: 0 });
  }

  roster.watch(["grid", "draft"], () => {
    const { grid } = roster;
    const focused = body.contains(document.activeElement);
    show(part("dates"), grid && heading(grid));
    if (!grid) {
      drawn = [];
      return show(body);
    }
    const broken = Map.groupBy(grid.breaches, ({ unit, day }) => `${unit} ${day}`);
    grid.units.forEach((unit, index) => {
      const looks = grid.dates.map((_, day) => look(roster, grid, index, day, broken.get(`${index} ${day}`)));
      const tonight = local(unit.tonight);
      const source = JSON.stringify([unit.id, tonight, looks]);
      if (source === drawn[index]) return;
      drawn[index] = source;
      show(
        body.rows[index] ?? body.insertRow(),
        el("th", { scope: "row" }, unit.id, " ", el("small", { class: "hint" }, tonight)),
        looks.map(({ words, ...attributes }) => el("td", attributes, words)),
      );
    });
    const cell = markSpot();
    if (focused) cell?.focus({ preventScroll: true });
  });
  roster.watch(["spot"], () => markSpot()?.focus());
  roster.watch(["problem"], () => {
    const words = say("The checks are out of date. ", "チェック結果は最新ではありません。");
    show(part("problem"), roster.problem && banner("warn", words, roster.problem));
  });

  body.onclick = ({ target }) => {
    const cell = /** @type {Element} */ (target).closest("td");
    const row = cell?.closest("tr");
    if (cell && row) roster.set({ spot: { unit: row.sectionRowIndex, day: cell.cellIndex - 1 } });
  };
  body.onkeydown = (event) => {
    const { grid, spot } = roster;
    if (!grid || event.ctrlKey || event.metaKey || event.altKey) return;
    if (event.key in MOVES) {
      const [down, across] = MOVES[event.key];
      const unit = within(spot.unit + down, grid.units.length);
      roster.set({ spot: { unit, day: within(spot.day + across, grid.dates.length) } });
    } else if (event.key === "Enter") part("working").focus();
    else if (event.key.toLowerCase() === "p") roster.togglePin();
    else return;
    event.preventDefault();
  };
  part("cell").onkeydown = ({ key }) => void (key === "Escape" && markSpot()?.focus());
}

/** @param {number} index @param {number} length */
const within = (index, length) => Math.max(0, Math.min(length - 1, index));

/** @param {Grid} grid */
function heading({ dates, breaches }) {
  const days = dates.map((date, day) => {
    const uncovered = breaches.some((each) => each.day === day && each.unit < 0);
    return el(
      "th",
      { scope: "col", class: uncovered && "toned bad" },
      uncovered && "▲",
      dateName(date),
      el("small", {}, dateName(date, { weekday: "short" })),
    );
  });
  const tonight = el("small", {}, say("and where it is tonight", "本日の滞泊地"));
  return [el("th", { scope: "col" }, say("Formation", "編成"), tonight), ...days];
}

/** @param {Roster} roster @param {Grid} grid @param {number} unit @param {number} day @param {Grid["breaches"]} [breaches] */
function look(roster, { workings, rostered, units }, unit, day, breaches = []) {
  const [cell, usual] = [roster.cells[day][unit], rostered[day][unit]];
  const changed = cell.some((each) => each !== usual);
  const pinned = roster.isPinned({ unit, day });
  const periodic = units[unit].periodic_day === day;
  const signs = `${breaches.length ? "▲" : ""}${pinned ? "■" : ""}${changed ? "⇄" : ""}`;
  const short = cell.some((each, half) => workings[each].short_half === half);
  const inspection = periodic ? "◆" : short ? "°" : "";
  const kinds = { changed, pinned, broken: breaches.length, spare: workings[cell[0]].spare };
  const notes = breaches.map(({ words }) => local(words));
  if (changed) notes.push(say(`Roster: ${workings[usual].id}`, `所定 ${workings[usual].id}`));
  return {
    words: signs + cellName(workings, cell) + inspection,
    class: Object.entries(kinds).flatMap(([kind, is]) => (is ? kind : [])).join(" "),
    title: notes.join("\n") || null,
  };
}
