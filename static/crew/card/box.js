/** The box diagram (箱ダイヤ): a column for each station, and a line across for each leg. */

import { local, say } from "../../controlroom/support/words.js";
import { legName, time } from "../words.js";

const [WIDTH, MARGIN, ROW, LETTER] = [360, 48, 38, 7];

/** @param {string} tag @param {Record<string, string | number>} attributes @param {(Node | string)[]} children */
function shape(tag, attributes, ...children) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, String(value));
  node.append(...children);
  return node;
}

/** Roughly: a Japanese letter is twice as wide as a Latin one. @param {string} name */
const widthOf = (name) => LETTER * (name.length + name.replace(/[ -\u024f]/g, "").length);

/** @param {import("../wire.js").Card} card */
export function boxDiagram({ stations, legs }) {
  const gap = (WIDTH - 2 * MARGIN) / Math.max(1, stations.length - 1);
  const longest = Math.max(...stations.map((name) => widthOf(local(name))));
  const upright = longest > Math.min(gap - 4, 2 * MARGIN);
  const top = upright ? Math.min(longest, 130) + 10 : 22;
  const height = top + ROW * legs.length + 14;
  /** @param {import("../../traffic/live/wire.js").Text} name */
  const column = ({ en, ja }) => MARGIN + gap * stations.findIndex((each) => each.en === en && each.ja === ja);

  const columns = stations.flatMap((name) => {
    const [x, y] = [column(name), top - 6];
    const set = upright ? { transform: `rotate(-90 ${x} ${y})`, dy: 4 } : { "text-anchor": "middle" };
    return [
      shape("text", { x, y, class: "station", ...set }, local(name)),
      shape("path", { d: `M${x} ${top}V${height}`, class: "column" }),
    ];
  });
  const rows = legs.map((leg, index) => {
    const [from, to, y] = [column(leg.origin), column(leg.destination), top + ROW * (index + 1) - 8];
    const way = to >= from ? 1 : -1;
    const [behind, ahead] = way > 0 ? ["end", "start"] : ["start", "end"];
    const next = legs[index + 1];
    const waits = next && column(next.origin) === to;
    const name = (leg.changed ? "⇄ " : "") + legName(leg);
    return shape(
      "g",
      { class: `${leg.kind} ${leg.changed ? "changed" : ""}` },
      shape("path", { d: waits ? `M${to} ${y}v${ROW}` : "", class: "wait" }),
      shape("path", { d: `M${from} ${y}H${to}`, class: "leg" }),
      shape("path", { d: `M${to} ${y}l${-9 * way} -5v10z`, class: "arrow" }),
      shape("text", { x: (from + to) / 2, y: y - 9, "text-anchor": "middle", class: "train" }, name),
      shape("text", { x: from - 5 * way, y: y + 4, "text-anchor": behind }, time(leg.departs)),
      shape("text", { x: to + 5 * way, y: y + 4, "text-anchor": ahead }, time(leg.arrives)),
    );
  });
  const about = { role: "img", "aria-label": say("Box diagram", "箱ダイヤ") };
  return shape("svg", { class: "box", viewBox: `0 0 ${WIDTH} ${height}`, ...about }, ...columns, ...rows);
}
