/** Switching warnings off and on, by kind and by formation. */

import { button, el, part, show } from "../../controlroom/support/dom.js";
import { local, say } from "../../controlroom/support/words.js";

const EVERY_KIND = say("Every kind", "全種類");
const EVERY_FORMATION = say("Every formation", "全編成");

/** @param {import("./state.js").Monitor} monitor @param {import("../../controlroom/parts/sender.js").Sender} sender */
export function mountSwitches(monitor, sender) {
  monitor.watch(["fleet", "name", "link"], () => {
    const { fleet, formation } = monitor;
    if (!fleet) return show(part("switch-table"));
    const { kinds, silenced, revision } = fleet;
    const nameOf = (/** @type {string} */ kind) => (kind ? local(kinds[kind]) : EVERY_KIND);
    /** @type {(kind: string, whose: string) => boolean} */
    const isOff = (kind, whose) => silenced.some(([k, f]) => k === kind && f === whose);

    /** @param {string} warning @param {string} whose */
    function toggle(warning, whose) {
      if (!warning && !whose) return null;
      const own = isOff(warning, whose);
      const wider = !!warning && !!whose && (isOff(warning, "") || isOff("", whose));
      const decision = { kind: "switch_warning", on: own, warning, formation: whose };
      const words = own || wider ? say("○ Off", "○ 非表示") : say("● On", "● 表示");
      return button(words, () => sender.send([decision], revision), {
        role: "switch",
        "aria-checked": String(!own && !wider),
        "aria-label": `${nameOf(warning)}, ${whose || EVERY_FORMATION}`,
        disabled: !monitor.may("maintain") || (wider && !own),
      });
    }

    /** @type {(key: string, name: string, switches: (HTMLElement | null)[]) => HTMLElement} */
    const row = (key, name, switches) =>
      el(
        "tr",
        { "data-key": key },
        el("th", { scope: "row", class: "wraps" }, name),
        switches.map((each) => el("td", {}, each)),
      );
    const columns = formation ? ["", formation.id] : [""];
    const titles = [say("Warning", "警報"), ...columns.map((whose) => whose || EVERY_FORMATION)];
    const rows = [...Object.keys(kinds), ...(formation ? [""] : [])].map((kind) =>
      row(kind, nameOf(kind), columns.map((whose) => toggle(kind, whose))),
    );
    const others = silenced
      .filter(([, whose]) => !columns.includes(whose))
      .map(([kind, whose]) => row(`${kind} ${whose}`, `${whose}: ${nameOf(kind)}`, [toggle(kind, whose)]));
    const head = el("tr", {}, titles.map((title) => el("th", { scope: "col" }, title)));
    show(part("switch-table"), el("thead", {}, head), el("tbody", {}, rows, others));
  });
}
