/** The warnings panel. One click shows a warning on the diagram. */

import { NONE } from "../live/wire.js";
import { button, el, hint, part, show } from "../support/dom.js";
import { clock } from "../support/time.js";
import { local, say } from "../support/words.js";

/** @import { Desk } from "../state.js" */

const PAGE = 50;
const SEVERITIES = {
  urgent: { tone: "bad", name: say("▲ Urgent", "▲ 緊急") },
  caution: { tone: "warn", name: say("● Caution", "● 注意") },
};

/** @param {Desk} desk */
export function mountWarnings(desk) {
  let limit = PAGE;
  function draw() {
    const all = desk.days.flatMap((day) => day.parts.warnings.map((warning) => ({ day, warning })));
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
  desk.watch(["live", "past"], draw);
}

/** @param {Desk} desk @param {import("../live/day.js").Day} day @param {import("../live/wire.js").Warning} warning */
function entry(desk, day, { id, severity, words, advice, time, call }) {
  const { tone, name } = SEVERITIES[severity];
  const reveal = () =>
    call === NONE
      ? desk.set({ spotlight: { instant: day.start + time, stations: [] } })
      : desk.reveal({ day, call });
  return button(
    [
      el("span", { class: "when" }, clock(day.start + time), el("small", { class: "toned" }, name)),
      el("span", {}, local(words), el("small", { class: "hint" }, local(advice))),
    ],
    reveal,
    { class: `entry plain ${tone}`, "data-key": `${day.id} ${id}` },
  );
}
