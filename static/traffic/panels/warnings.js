/** The warnings of the forecast and of every bulletin. One click shows one on the diagram. */

import { RAILWAY } from "../../controlroom/live/api.js";
import { SEVERITIES } from "../../controlroom/parts/warnings.js";
import { button, el, hint, part, show } from "../../controlroom/support/dom.js";
import { clock } from "../../controlroom/support/time.js";
import { local, say } from "../../controlroom/support/words.js";
import { NONE } from "../live/wire.js";

/** @import { Desk } from "../state.js" */

const PAGE = 50;

/** @param {Desk} desk */
export function mountWarnings(desk) {
  let limit = PAGE;
  function draw() {
    const all = desk.days.flatMap((day) =>
      desk.warningsOf(day).map((warning) => ({ day, warning })),
    );
    const { urgent = [], caution = [] } = Object.groupBy(all, ({ warning }) => warning.severity);
    const tone = urgent.length ? "bad" : "warn";
    show(
      part("warning-count"),
      all.length > 0 &&
        el("span", { class: `badge ${tone}` }, urgent.length > 0 && "▲ ", String(all.length)),
    );
    const showMore = () => {
      limit += PAGE;
      draw();
    };
    show(
      part("warnings"),
      [...urgent, ...caution].slice(0, limit).map(({ day, warning }) => entry(desk, day, warning)),
      all.length > limit &&
        button(say("Show more", "さらに表示"), showMore, { class: "quiet more" }),
      !all.length &&
        hint(
          say(
            "No warnings. When something needs you, it is listed here with what to do.",
            "警報はありません。対応が必要になると、手配の案とともにここに表示します。",
          ),
        ),
    );
  }
  desk.watch(["live", "past", "bulletins"], draw);
}

/** @param {Desk} desk @param {import("../live/day.js").Day} day @param {import("../live/wire.js").Warning} warning */
function entry(desk, day, { id, severity, words, advice, time, call, page }) {
  const { tone, name } = SEVERITIES[severity];
  // A bulletin may name an extra train before the forecast that has it arrives.
  const placed = call !== NONE && call < day.state.length;
  const instant = time || placed ? day.start + time : desk.now;
  const reveal = () =>
    placed ? desk.reveal({ day, call }) : desk.set({ spotlight: { instant, stations: [] } });
  const cells = [
    el("span", { class: "when" }, clock(instant), el("small", { class: "toned" }, name)),
    el("span", {}, local(words), el("small", { class: "hint" }, local(advice))),
  ];
  return el(
    "div",
    { class: "warning", "data-key": `${day.id} ${id}` },
    button(cells, reveal, { class: `entry plain ${tone}` }),
    page && pageLink(page, desk.days.length > 1 ? day.date : ""),
  );
}

/** Each other desk gets one tab, so that this one stays open. @param {string} page @param {string} date */
function pageLink(page, date) {
  const address = new URL(`/${RAILWAY}/${page}`, location.href);
  if (date) address.searchParams.set("day", date);
  return el("a", { class: "button", href: address, target: address.pathname }, say("Open", "開く"));
}
