/** Choosing the corridor: one of those offered, or the way between any two stations. */

import { RAILWAY } from "../../controlroom/live/api.js";
import { el, hint, part, show } from "../../controlroom/support/dom.js";
import { say } from "../../controlroom/support/words.js";
import { Incomplete, incomplete, StationChoice, stationsToOffer } from "../forms/fields.js";
import { openForm, refusal } from "../forms/frame.js";
import { Corridor, sectionsAlong } from "../line/corridor.js";
import { offeredCorridors, pathName } from "../line/corridors.js";
import { shortestPath } from "../line/paths.js";

/**
 * @import { Timetable } from "../live/wire.js"
 * @import { Desk } from "../state.js"
 */

const REMEMBERED = `corridor:${RAILWAY}`;

/** @param {Desk} desk */
export function mountCorridorPicker(desk) {
  const select = /** @type {HTMLSelectElement} */ (part("corridor"));
  /** @type {Timetable} */
  let timetable;
  /** @type {Corridor[]} */
  let offered = [];

  /** @param {string[]} path */
  const along = (path) => new Corridor(pathName(timetable, path), [path], timetable);

  /** @param {Corridor} wanted */
  function choose(wanted) {
    const corridor = offered.find(({ key }) => key === wanted.key) ?? wanted;
    if (!offered.includes(corridor)) offered.push(corridor);
    select.replaceChildren(
      ...offered.map((each) => el("option", { selected: each === corridor }, each.name)),
    );
    localStorage.setItem(REMEMBERED, corridor.key);
    desk.set({ corridor });
  }

  /** The corridor last used, if this timetable still has it. */
  function remembered() {
    const key = desk.corridor?.key ?? localStorage.getItem(REMEMBERED);
    const [path = []] = JSON.parse(key ?? "[]");
    const whole = path.length > 1 && sectionsAlong(timetable, path).length === path.length - 1;
    return offered.find((corridor) => corridor.key === key) ?? (whole ? along(path) : null);
  }

  desk.watch(["live"], () => {
    const newest = desk.live.findLast(({ planned }) => planned.trains.length)?.timetable;
    if (!newest || newest === timetable) return;
    timetable = newest;
    offered = offeredCorridors(timetable);
    const first = remembered() ?? offered[0];
    if (first) choose(first);
  });
  desk.watch(["spotlight"], () => {
    const [here, next = here] = desk.spotlight?.stations ?? [];
    const choices = desk.corridor && here ? [desk.corridor, ...offered] : [];
    const best =
      choices.find((corridor) => corridor.spans([here, next]).length) ??
      choices.find((corridor) => corridor.spans([here]).length);
    if (best && best !== desk.corridor) choose(best);
  });
  select.onchange = () => choose(offered[select.selectedIndex]);
  part("between").onclick = () =>
    timetable && askForEnds(desk, timetable, (path) => choose(along(path)));
}

/** @param {Desk} desk @param {Timetable} timetable @param {(path: string[]) => void} accept */
function askForEnds(desk, timetable, accept) {
  const stations = stationsToOffer(desk);
  const labels = [say("Top", "上端の駅"), say("Bottom", "下端の駅"), say("By way of", "経由駅")];
  const [top, bottom, via] = labels.map((label) => new StationChoice(label, stations));
  const status = el(
    "div",
    {},
    hint(
      say(
        "The shortest way is drawn. Name a station on the way to choose another.",
        "最短経路を表示します。別の経路にするには経由駅を指定してください。",
      ),
    ),
  );

  function path() {
    const [from, to] = [top.read(), bottom.read()];
    const first = shortestPath(timetable, from, via.value || from);
    const second = shortestPath(timetable, via.value || from, to);
    if (first && second && first.length + second.length > 2) return [...first, ...second.slice(1)];
    throw new Incomplete(
      say(
        "Choose two stations that are joined by rail.",
        "線路でつながっている2駅を選んでください。",
      ),
    );
  }

  openForm(desk, {
    title: say("Show the line between two stations", "表示区間の指定"),
    fields: [top.node, bottom.node, via.node],
    below: status,
    actions: [el("button", { class: "primary" }, say("Show", "表示する"))],
    submit: () => {
      try {
        accept(path());
        desk.begin(null);
      } catch (error) {
        show(status, refusal(incomplete(error).message));
      }
    },
  });
}
