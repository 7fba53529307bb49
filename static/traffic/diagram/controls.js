/** Working the diagram by pointer, wheel, keyboard and toolbar. */

import { el, part, show } from "../../controlroom/support/dom.js";
import { exactClock, lateness } from "../../controlroom/support/time.js";
import { local, say } from "../../controlroom/support/words.js";
import { NONE } from "../live/wire.js";
import { AXIS_PX } from "./figure.js";

/**
 * @import { Desk, Place } from "../state.js"
 * @import { Diagram } from "./diagram.js"
 */

const ZOOM_STEP = 1.5;
const PAN_STEP = 0.2;

/** @param {Desk} desk @param {Diagram} diagram */
export function mountControls(desk, diagram) {
  const { view, plot } = diagram;
  /** @type {Record<string, () => void>} */
  const keys = {
    ArrowLeft: () => view.pan(-PAN_STEP),
    ArrowRight: () => view.pan(PAN_STEP),
    "+": () => view.zoom(1 / ZOOM_STEP),
    "=": () => view.zoom(1 / ZOOM_STEP),
    "-": () => view.zoom(ZOOM_STEP),
    n: () => view.follow(true),
  };
  part("diagram").addEventListener("keydown", (event) => {
    if (!(event.key in keys) || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    keys[event.key]();
  });
  part("zoom-in").onclick = keys["+"];
  part("zoom-out").onclick = keys["-"];
  part("follow").onclick = () => view.follow(!view.following);
  plot.addEventListener("drawn", () => (part("follow").ariaPressed = String(view.following)));

  part("diagram").addEventListener(
    "wheel",
    (event) => {
      event.preventDefault();
      const { left, width } = plot.getBoundingClientRect();
      const { deltaX, deltaY } = event;
      if (Math.abs(deltaX) > Math.abs(deltaY)) view.pan(deltaX / width);
      else view.zoom(Math.exp(deltaY / 500), (event.clientX - left) / width);
    },
    { passive: false },
  );
  // Plotly gives the element its `on` when it first draws.
  plot.addEventListener("drawn", () => followPointer(desk, diagram), { once: true });
}

/** @param {Desk} desk @param {Diagram} diagram */
function followPointer(desk, diagram) {
  const plot =
    /** @type {HTMLElement & {on: (name: string, react: (change: any) => void) => void}} */ (
      diagram.plot
    );
  /** @type {"up" | "pressed" | "dragging"} */
  let pointer = "up";

  /** @param {PointerEvent} event */
  const under = ({ clientX, clientY }) => {
    const { left, top } = plot.getBoundingClientRect();
    const strokes = diagram.scene?.strokes ?? [];
    return diagram.projection?.hit(strokes, clientX - left, clientY - top - AXIS_PX) ?? null;
  };
  /** @param {Place | null} place @param {PointerEvent} event */
  const point = (place, event) => {
    diagram.hover(place);
    plot.classList.toggle("on-train", !!place);
    showTip(desk, place, event);
  };

  plot.on("plotly_relayouting", (change) => {
    pointer = "dragging";
    diagram.slide([change["xaxis.range[0]"], change["xaxis.range[1]"]]);
  });
  plot.on("plotly_relayout", (change) => {
    if ("xaxis.range[0]" in change) diagram.view.moveTo(change["xaxis.range[0]"]);
  });
  plot.addEventListener("pointermove", (event) => pointer === "up" && point(under(event), event));
  plot.addEventListener("pointerleave", (event) => point(null, event));
  plot.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    pointer = "pressed";
    diagram.hold(true);
    part("diagram").focus();
  });
  // Plotly covers the page while the button is down, so the release lands outside the plot.
  for (const name of /** @type {const} */ (["pointerup", "pointercancel"])) {
    addEventListener(name, (event) => {
      if (pointer === "pressed" && name === "pointerup") choose(desk, under(event));
      pointer = "up";
      diagram.hold(false);
    });
  }
}

/** @param {Desk} desk @param {Place | null} place */
function choose(desk, place) {
  // Orders are for what is still to come, so a click on a train's past picks where it is now.
  if (place) desk.select({ day: place.day, call: place.day.nextCall(place.call) });
  else if (!desk.task) desk.select(null);
}

/** How full a train is, and its complaints, while crowding is shown. @param {Desk} desk @param {Place} place */
function aboard({ crowding }, { day, call }) {
  const passengers = crowding?.get(day.id);
  if (!passengers) return [];
  const train = day.trainOf(call);
  const hop = Math.min(call, train.last_call - 1);
  const [people, percent] = [passengers.aboard[hop], passengers.fullness[hop]];
  const load = say(`${people} aboard, ${percent}% of its limit`, `${people}人（上限の${percent}%）`);
  const complaints = passengers.complaints
    .filter((each) => day.trainOf(each.call) === train)
    .map(({ words }) => el("p", { class: "complaint" }, `▼ ${local(words)}`));
  return [percent >= 0 && el("p", {}, load), ...complaints];
}

/** @param {Desk} desk @param {Place | null} place @param {PointerEvent} event */
function showTip(desk, place, { clientX, clientY }) {
  const tip = part("tip");
  tip.hidden = !place;
  if (!place) return;
  const { day, call } = place;
  const train = day.trainOf(call);
  const event = day.event(call);
  const planned = exactClock(day.start + day.planned[event][call]);
  const forecast =
    day[event][call] === NONE
      ? say("does not run", "運転なし")
      : `${exactClock(day.instant(call))} ${lateness(day.delay(call))}`;
  show(
    tip,
    el("p", {}, el("strong", {}, train.number), ` ${day.journey(train)}`),
    el(
      "p",
      {},
      `${day.stationName(call)} ${forecast} `,
      el("span", { class: "hint" }, say(`plan ${planned}`, `所定 ${planned}`)),
    ),
    aboard(desk, place),
  );
  tip.style.translate = `${clientX + 14}px ${Math.min(clientY + 14, innerHeight - tip.offsetHeight - 8)}px`;
}
