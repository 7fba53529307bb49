/** Finding a train by its number or its formation. */

import { el, part, show } from "../../controlroom/support/dom.js";
import { clock } from "../../controlroom/support/time.js";
import { folded, say } from "../../controlroom/support/words.js";

/** @import { Desk, Place } from "../state.js" */

const LISTED = 10;

/** @param {Desk} desk */
export function mountSearch(desk) {
  const input = /** @type {HTMLInputElement} */ (part("search"));
  const list = part("search-results");
  /** @type {Place[]} */
  let found = [];
  let active = 0;

  function draw() {
    list.hidden = !input.value.trim() || document.activeElement !== input;
    input.ariaExpanded = String(!list.hidden);
    input.setAttribute("aria-activedescendant", found.length ? `found-${active}` : "");
    const rows = found.map(({ day, call }, index) => {
      const train = day.trainOf(call);
      return el(
        "div",
        {
          id: `found-${index}`,
          class: "train-row",
          role: "option",
          "aria-selected": String(index === active),
          onclick: () => choose(index),
        },
        el("strong", {}, train.number),
        el("span", {}, day.journey(train)),
        el("span", { class: "hint" }, clock(day.start + day.planned.departure[train.first_call])),
      );
    });
    const none = say("No train or formation has that number.", "該当する列車・編成はありません。");
    show(list, rows.length ? rows : el("p", { class: "hint", role: "option", "aria-disabled": "true" }, none));
  }

  /** @param {number} index */
  function choose(index) {
    if (!found[index]) return;
    desk.reveal(found[index]);
    input.value = "";
    found = [];
    part("train").hidden = false;
    part("train").focus();
  }

  input.oninput = () => {
    [found, active] = [search(desk, folded(input.value)), 0];
    draw();
  };
  input.onfocus = input.onblur = draw;
  input.onkeydown = (event) => {
    if (event.isComposing) return;
    const step = { ArrowUp: -1, ArrowDown: 1 }[event.key];
    if (step) active = (active + step + found.length) % found.length || 0;
    else if (event.key === "Enter") choose(active);
    else if (event.key === "Escape") part("diagram").focus();
    else return;
    event.preventDefault();
    draw();
  };
  list.onmousedown = (event) => event.preventDefault(); // or the list would close before the click
  addEventListener("keydown", (event) => {
    if (event.key !== "/" || document.activeElement?.matches("input, select")) return;
    event.preventDefault();
    input.select();
  });
}

/**
 * Numbers are not unique, so among equally good matches the train nearest to now comes first.
 * @param {Desk} desk @param {string} wanted @returns {Place[]}
 */
function search({ days, now }, wanted) {
  if (!wanted) return [];
  const matches = days.flatMap((day) => {
    const formation = day.timetable.formations.findIndex((id) => folded(id) === wanted);
    const runs = day.parts.runs.filter(([, , formations]) => formations.includes(formation));
    const worked = new Set(runs.map(([first]) => day.trainOf(first)));
    return day.planned.trains.flatMap((train) => {
      const number = folded(train.number);
      const rank = [
        number === wanted,
        worked.has(train),
        number.startsWith(wanted),
        number.includes(wanted),
      ].indexOf(true);
      if (rank < 0 || !day.exists(train)) return [];
      const away = Math.max(
        0,
        day.instant(train.first_call) - now,
        now - day.instant(train.last_call),
      );
      return { day, train, rank, away };
    });
  });
  return matches
    .sort((one, other) => one.rank - other.rank || one.away - other.away)
    .slice(0, LISTED)
    .map(({ day, train }) => ({ day, call: day.nextCall(train.first_call) }));
}
