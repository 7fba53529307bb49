/** The live strip: the line, row for row beside the diagram, with every train and its delay. */

import { button, el, part, show, walkByArrows } from "../../controlroom/support/dom.js";
import { lateness, toneOf } from "../../controlroom/support/time.js";
import { local, say } from "../../controlroom/support/words.js";
import { HELD, STALE } from "../live/wire.js";
import { routeColour } from "../support/colours.js";
import { positions } from "./positions.js";

/**
 * @import { Desk } from "../state.js"
 * @import { Corridor } from "./corridor.js"
 * @typedef {import("./positions.js").Position & {y: number, down: boolean}} Placed
 */

const TAG_PX = 16;
const LEADER_PX = 12;
const NAME_PX = 11;
const REFRESH_MS = 1000;

/** @param {Desk} desk */
export function mountStrip(desk) {
  const [line, trains] = [part("strip-line"), part("strip-trains")];
  let height = 0;
  const drawLine = () => desk.corridor && show(line, railway(desk, desk.corridor, height));
  const drawTrains = () => desk.corridor && show(trains, traffic(desk, desk.corridor, height));
  desk.watch(["corridor", "live", "past"], drawLine);
  desk.watch(["corridor", "live", "past", "selection"], drawTrains);
  let shown = 0;
  setInterval(() => {
    if (shown !== desk.now) drawTrains(); // the clock stands while paused, or looking back
    shown = desk.now;
  }, REFRESH_MS);
  new ResizeObserver(() => {
    height = line.clientHeight;
    drawLine();
    drawTrains();
  }).observe(line);
  walkByArrows(trains, "button");
}

/** The rails, the stations' names and the incidents in force. @param {Desk} desk @param {Corridor} corridor @param {number} height */
function railway(desk, corridor, height) {
  const scale = height / corridor.height;
  /** @type {(kind: string, span: number[], title?: string) => HTMLElement} */
  const stretch = (kind, [top, bottom], title) =>
    el("i", {
      class: kind,
      title,
      style: `top:${top * scale}px;height:${(bottom - top) * scale}px`,
    });

  const rails = corridor.legs.flatMap((leg) => corridor.spans(leg)).map((s) => stretch("rails", s));
  const incidents = desk.days.flatMap((day) =>
    day.parts.incidents
      .filter(({ since, until }) => since <= day.now && day.now < until)
      .flatMap(({ kind, stations, words }) =>
        corridor
          .spans(stations.map((index) => day.timetable.stations[index].id))
          .map((span) => stretch(`incident ${kind}`, span, local(words))),
      ),
  );
  let lastNamed = -Infinity;
  const stations = corridor.rows.map(({ station, y }) => {
    const name = local(station.name);
    const named = y * scale - lastNamed >= NAME_PX;
    if (named) lastNamed = y * scale;
    const attributes = { class: station.turnback ? "station turnback" : "station", title: name };
    return el("p", { ...attributes, style: `top:${y * scale}px` }, el("span", {}, named && name));
  });
  return [...rails, ...incidents, ...stations];
}

/** @param {Desk} desk @param {Corridor} corridor @param {number} height */
function traffic(desk, corridor, height) {
  const scale = height / corridor.height;
  /** @type {Placed[]} */
  const placed = desk.days.flatMap((day) => {
    const heights = corridor.heights(day);
    return positions(day, desk.now).flatMap((position) => {
      const [from, to] = heights(position.hop) ?? [];
      if (from === undefined || to === undefined) return [];
      return { ...position, y: (from + (to - from) * position.progress) * scale, down: to > from };
    });
  });
  placed.sort((one, other) => one.y - other.y);
  return [true, false].map((down) => {
    const side = placed.filter((train) => train.down === down);
    const tops = spread(
      side.map(({ y }) => y),
      height,
    );
    const tags = side.map((train, index) => tag(desk, train, tops[index], index === 0));
    return el("div", { class: down ? "down" : "up" }, tags);
  });
}

/** @param {Desk} desk @param {Placed} train @param {number} top @param {boolean} first */
function tag(desk, { day, call, delay, y, down }, top, first) {
  const train = day.trainOf(call);
  const { selected } = desk;
  const sign = day.is(call, HELD) ? say("H", "抑") : day.is(call, STALE) ? "?" : "";
  const description = [
    `${train.number} ${day.journey(train)}`,
    day.stationName(call),
    lateness(delay) ? lateness(delay) + say(" min", "分") : say("on time", "定時"),
    day.is(call, HELD) && say("held", "抑止中"),
    day.is(call, STALE) && say("report overdue", "実績未着"),
  ].filter(Boolean);
  const label = [
    el("span", {}, train.number),
    el("b", {}, sign && el("mark", {}, sign), lateness(delay)),
  ];
  const colour = routeColour(day.timetable.routes, train.route);
  return el(
    "div",
    { "data-key": `${day.id} ${train.first_call}`, style: `--route:${colour}` },
    leader(y, top, down),
    el("i", { style: `top:${y.toFixed(1)}px` }),
    button(label, () => desk.select({ day, call }), {
      class: toneOf(delay),
      style: `top:${top.toFixed(1)}px`,
      tabindex: first ? 0 : -1,
      title: description.join(" · "),
      "aria-label": description.join(", "),
      "aria-pressed": String(selected?.day === day && day.trainOf(selected.call) === train),
    }),
  );
}

/** The line from a train to its tag, which a queue may have pushed some way off. @param {number} y @param {number} top @param {boolean} down */
function leader(y, top, down) {
  const length = Math.hypot(LEADER_PX, top - y).toFixed(1);
  const slant = Math.atan2(down ? y - top : top - y, LEADER_PX).toFixed(2);
  return el("hr", { role: "none", style: `top:${y.toFixed(1)}px;width:${length}px;rotate:${slant}rad` });
}

/**
 * Move tags apart until none covers another, each bunch staying centred on its trains.
 * @param {number[]} wanted in order
 * @param {number} height
 */
function spread(wanted, height) {
  const gap = Math.min(TAG_PX, height / wanted.length);
  /** @type {{top: number, sum: number, count: number}[]} */
  const bunches = [];
  for (const y of wanted) {
    let [sum, count] = [y, 1];
    for (;;) {
      const centred = sum / count - ((count - 1) * gap) / 2;
      const top = Math.max(gap / 2, Math.min(centred, height - (count - 0.5) * gap));
      const above = bunches.at(-1);
      if (!above || above.top + above.count * gap <= top) {
        bunches.push({ top, sum, count });
        break;
      }
      bunches.pop();
      [sum, count] = [sum + above.sum, count + above.count];
    }
  }
  return bunches.flatMap(({ top, count }) =>
    Array.from({ length: count }, (_, n) => top + n * gap),
  );
}
