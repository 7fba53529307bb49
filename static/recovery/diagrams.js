/** A small diagram under each plan, and a large one of the chosen plan. */

import { el, part, show } from "../controlroom/support/dom.js";
import { clock, HOUR, MINUTE } from "../controlroom/support/time.js";
import { local, say } from "../controlroom/support/words.js";
import { AXIS_PX } from "../traffic/diagram/figure.js";
import { areaOf } from "../traffic/diagram/scene.js";
import { View } from "../traffic/diagram/view.js";
import { Corridor } from "../traffic/line/corridor.js";
import { offeredCorridors } from "../traffic/line/corridors.js";
import { Picture } from "./picture.js";
import { columnName } from "./words.js";

/**
 * @import { Day } from "../traffic/live/day.js"
 * @import { RecoveryDesk } from "./state.js"
 * @import { Plan } from "./wire.js"
 */

const BEFORE_S = 5 * MINUTE;
const AFTER_S = 40 * MINUTE;
const WIDEST_AT_FIRST_S = 3 * HOUR;
/** Stations on each side of the incident. */
const NEAR = 7;
const NAME_PX = 11;

/** @param {RecoveryDesk} desk */
export function mountDiagrams(desk) {
  const cells = [...part("thumbnails").querySelectorAll("td")];
  const thumbnails = cells.map((cell) => new Picture(cell, false));
  const large = new Picture(part("picture"), true);
  const select = /** @type {HTMLSelectElement} */ (part("corridor"));
  /** @type {Corridor[]} */
  let offered = [];
  /** @type {WeakMap<Plan, Day>} */
  const days = new WeakMap();
  let [since, until, frame] = [0, 0, 0];
  const request = () => {
    cancelAnimationFrame(frame);
    frame = requestAnimationFrame(draw);
  };
  let view = new View(() => 0, request);

  /** A plan has no turnback arcs of its own, and the old ones would mislead. @param {Day} base @param {Plan} plan */
  function dayOf(base, plan) {
    const { id, number, revision, now } = base;
    const stamp = { day: id, number, revision, now, parts: { rests: [] } };
    const waiting = () => base.after({ ...stamp, columns: desk.columns[0].columns });
    const day = days.get(plan) ?? waiting().after({ ...stamp, columns: plan.columns });
    days.set(plan, day);
    return day;
  }

  function draw() {
    const { base, chosen, columns, spotlight } = desk;
    const corridor = offered[select.selectedIndex];
    part("large").hidden = !base || !chosen;
    thumbnails.forEach((picture, column) => {
      const plan = columns[column];
      picture.draw(base && plan && corridor ? { day: dayOf(base, plan), corridor, since, until } : null);
    });
    if (!base || !chosen || !corridor) return;
    show(part("drawn"), columnName(desk.column));
    const warned = chosen.remaining.flatMap((each) => (each.severity === "urgent" ? each.trains : []));
    const [from, to] = view.range;
    const day = dayOf(base, chosen);
    large.draw({ day, corridor, since: from, until: to, warned, call: spotlight });
    drawNames(corridor);
  }

  desk.watch(["base"], () => {
    const { base, result } = desk;
    if (!base || !result) return request();
    since = base.start + result.now - BEFORE_S;
    until = Math.min(base.start + result.until + AFTER_S, since + WIDEST_AT_FIRST_S);
    const span = `${clock(since)}${say("–", "～")}${clock(until)}`;
    show(part("thumbnail-span"), say("Late and cancelled trains", "遅延・運休する列車"), el("br"), span);
    view = new View(() => 0, request);
    view.zoom((until - since) / HOUR);
    view.moveTo(since);
    offered = corridorsOf(base);
    select.replaceChildren(...offered.map(({ name }) => el("option", {}, name)));
    select.hidden = offered.length < 2;
  });
  desk.watch(["spotlight"], () => {
    const { base, chosen, spotlight } = desk;
    if (base && chosen && spotlight !== null) view.bringIn(dayOf(base, chosen).instant(spotlight));
  });
  desk.watch(["columns", "picked", "spotlight"], request);
  const sizes = new ResizeObserver(request);
  for (const host of [part("picture"), cells[0]]) sizes.observe(host);
  select.onchange = request;
  part("earlier").onclick = () => view.pan(-0.4);
  part("later").onclick = () => view.pan(0.4);
  part("zoom-out").onclick = () => view.zoom(1.5, 0);
  part("zoom-in").onclick = () => view.zoom(1 / 1.5, 0);
}

/** The stretch around the incident first, since plans differ most there. @param {Day} day */
function corridorsOf(day) {
  const offered = offeredCorridors(day.timetable);
  const incident = day.parts.incidents.findLast(({ until }) => until > day.now);
  const place = incident ? areaOf(day, incident).stations : [];
  const leg = offered
    .flatMap(({ legs }) => legs)
    .find((path) => place.length && place.every((id) => path.includes(id)));
  if (!leg) return offered;
  const rows = place.map((id) => leg.indexOf(id));
  const near = leg.slice(Math.max(0, Math.min(...rows) - NEAR), Math.max(...rows) + NEAR + 1);
  return [new Corridor(say("Around the incident", "支障区間の前後"), [near], day.timetable), ...offered];
}

/** As many names as have room, those of turnbacks first. @param {Corridor} corridor */
function drawNames({ rows, height }) {
  const scale = (part("picture").clientHeight - AXIS_PX) / height;
  /** @type {typeof rows} */
  const named = [];
  for (const row of rows.toSorted((a, b) => Number(!a.station.turnback) - Number(!b.station.turnback))) {
    if (named.every(({ y }) => Math.abs(y - row.y) * scale >= NAME_PX)) named.push(row);
  }
  part("names").replaceChildren(
    ...named.map(({ station, y }) => {
      const name = el("span", { class: !station.turnback && "hint" }, local(station.name));
      name.style.top = `${AXIS_PX + y * scale}px`;
      return name;
    }),
  );
}
