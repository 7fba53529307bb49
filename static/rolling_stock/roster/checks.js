/** The six checks, each with its failures. A click on one selects its cell. */

import { badge, button, el, hint, part, show } from "../../controlroom/support/dom.js";
import { dateName } from "../../controlroom/support/time.js";
import { local, say } from "../../controlroom/support/words.js";

const LISTED = 5;

/** @param {import("./state.js").Roster} roster */
export function mountChecks(roster) {
  roster.watch(["grid", "draft", "checked"], () => {
    const { grid } = roster;
    part("checks").ariaBusy = String(roster.checked !== roster.draft.cells);
    if (!grid) return show(part("checks"), hint(say("Loading…", "読み込み中…")));

    /** @param {import("../wire.js").Breach} breach */
    const entry = ({ unit, day, words }) => {
      const go = () => roster.set({ spot: { unit: unit < 0 ? roster.spot.unit : unit, day } });
      const date = el("span", { class: "hint" }, dateName(grid.dates[day]));
      return button([date, " ", local(words)], go, { class: "plain" });
    };
    const checks = Object.entries(grid.checks).map(([check, name]) => {
      const failures = grid.breaches.filter((each) => each.check === check).sort((a, b) => a.day - b.day);
      const more = failures.length - LISTED;
      const verdict = failures.length ? badge("bad", `▲ ${failures.length}`) : badge("good", say("✓ Passed", "✓ 良"));
      return el(
        "div",
        { "data-key": check },
        el("header", {}, local(name), verdict),
        failures.slice(0, LISTED).map(entry),
        more > 0 && hint(say(`and ${more} more, marked ▲ in the grid`, `ほか${more}件（表の▲）`)),
      );
    });
    show(part("checks"), checks);
  });
}
