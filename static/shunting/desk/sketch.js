/** The station from above, with what stands where now. */

import { part, show } from "../../controlroom/support/dom.js";
import { local, say } from "../../controlroom/support/words.js";
import { svg } from "./svg.js";
import { trackName, wayOf } from "./words.js";

/** @import { View } from "../wire.js" */

const REDRAW_MS = 1000;
const [WIDTH, HEIGHT] = [1000, 170];
/** A fan with more sidings than this is drawn in several banks. */
const MOST_ROWS = 8;
const [FAN, THROAT, MARGIN] = [290, 90, 12];
const NAME_WIDTH = 30;

/** @typedef {{left: number, right: number, y: number, fan?: number, bank?: number}} Place */

/** @param {import("../wire.js").Sketch} sketch */
function placesOf({ platforms, sidings }) {
  const y = (/** @type {number} */ row, /** @type {number} */ rows) => ((row + 0.5) * HEIGHT) / rows;
  /** @type {Map<string, Place>} */
  const places = new Map();
  const left = MARGIN + FAN + THROAT;
  platforms.forEach((track, n) => places.set(track, { left, right: WIDTH - left, y: y(n, platforms.length) }));
  sidings.forEach((tracks, fan) => {
    const banks = Math.ceil(tracks.length / MOST_ROWS);
    const [rows, width] = [Math.ceil(tracks.length / banks), FAN / banks];
    tracks.forEach((track, n) => {
      const bank = Math.floor(n / rows);
      const near = MARGIN + FAN - bank * width;
      const far = near - width + 10;
      const [left, right] = fan ? [WIDTH - near, WIDTH - far] : [far, near];
      places.set(track, { left, right, y: y(n % rows, rows), fan, bank });
    });
  });
  return places;
}

/** @param {View} view @param {number} now */
function drawing({ sketch, standing, closures }, now) {
  const places = placesOf(sketch);
  /** @param {string} platform @param {string} siding @param {string} look */
  function route(platform, siding, look) {
    const [p, s] = [places.get(platform), places.get(siding)];
    if (!p || !s || (s.bank && look === "route")) return [];
    const [x1, x2] = s.fan ? [p.right, s.left] : [p.left, s.right];
    return [svg("line", { x1, y1: p.y, x2, y2: s.y, class: look })];
  }
  const moving = standing.shunts.filter(
    ({ state, starts, ends }) => state === "begun" || (state !== "done" && starts <= now && now < ends),
  );
  const said = moving.map((each) => `${each.formation} ${wayOf(each)}`);
  const tracks = [...places].flatMap(([track, { left, right, y, fan }]) => {
    const here = standing.occupations
      .filter((each) => each.track === track && (each.since ?? now) <= now && now < (each.until ?? Infinity))
      .map(({ label }) => label)
      .join(", ");
    const closed = closures.some((each) => each.track === track && each.since <= now && now < each.until);
    const words = here || (closed ? say("✕ Closed", "✕ 使用停止") : "");
    const name = trackName(sketch, track);
    const named = fan === undefined ? 2 * NAME_WIDTH : NAME_WIDTH;
    const [from, to] = [left + named + 8, right - 8];
    if (words) said.push(`${name}: ${words}`);
    const box = { x: from, y: y - 8, width: Math.max(0, to - from), height: 16, rx: 3 };
    return [
      svg("line", { x1: left, y1: y, x2: right, y2: y, class: `${fan === undefined ? "platform" : "siding"} ${closed ? "shut" : ""}` }),
      svg("rect", { x: left + 4, y: y - 7, width: named, height: 14, class: "plate" }),
      svg("text", { x: left + 4 + named / 2, y, class: "name" }, name),
      ...(words ? [svg("rect", { ...box, class: here ? "stock" : "shut" }), svg("text", { x: (from + to) / 2, y }, words)] : []),
    ];
  });
  const label = said.join("; ") || say("All tracks are clear", "在線なし");
  const picture = svg(
    "svg",
    { viewBox: `0 0 ${WIDTH} ${HEIGHT}`, role: "img", "aria-label": label },
    ...sketch.routes.flatMap(({ platform, siding }) => route(platform, siding, "route")),
    ...moving.flatMap(({ platform, siding }) => route(platform, siding, "moving")),
    ...tracks,
  );
  return { picture, moving: said.slice(0, moving.length) };
}

/** @param {import("./state.js").StationDesk} desk */
export function mountSketch(desk) {
  function draw() {
    const drawn = desk.view && drawing(desk.view, desk.now);
    part("sketch").replaceChildren(drawn?.picture ?? "");
    show(part("moving"), !!drawn?.moving.length && say("▶ Shunting: ", "▶ 入換中：") + drawn.moving.join(" · "));
    const ways = desk.view?.sketch.neighbours.map(([, name, tracks]) => {
      const reached = tracks.toSorted((a, b) => a.localeCompare(b, "en", { numeric: true })).join(", ");
      return say(`From ${local(name)}: ${reached}`, `${local(name)}方：${reached}番線`);
    });
    show(part("neighbours"), ways?.join(" · "));
  }
  desk.watch(["view"], draw);
  setInterval(draw, REDRAW_MS);
}
