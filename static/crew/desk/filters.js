/** The filters over the duties, and what the toolbar says of the roster. */

import { banner, control, el, hint, part, show } from "../../controlroom/support/dom.js";
import { HOUR } from "../../controlroom/support/time.js";
import { folded, local, say } from "../../controlroom/support/words.js";
import { option } from "./words.js";

/** @import { DutyRow } from "../wire.js" */

/** @param {import("./state.js").Office} office */
export function mountFilters(office) {
  function filter() {
    const { duties, roster } = office;
    const [task, base, which] = ["task", "base", "which"].map((id) => control(id).value);
    const [sought, now] = [folded(control("find").value), roster?.now ?? 0];
    const warned = new Set(office.warnings.map(({ duty }) => duty));
    /** @type {Record<string, (duty: DutyRow) => boolean>} */
    const tests = {
      now: (duty) => duty.sign_on <= now + HOUR && now <= Math.max(duty.ends, duty.sign_off),
      all: () => true,
      changed: (duty) => duty.version > 1,
      warned: (duty) => warned.has(duty.id),
      reserve: (duty) => duty.reserve,
    };
    /** A search looks beyond the present. @param {DutyRow} duty */
    const fits = (duty) => {
      const names = () => [duty.id, office.personOn(duty)?.name ?? "", ...duty.bars.map((bar) => bar[1])];
      return (
        (!task || duty.task === task) &&
        (!base || String(duty.base) === base) &&
        ((!!sought && which === "now") || tests[which](duty)) &&
        (!sought || names().some((name) => folded(name).includes(sought)))
      );
    };
    const drafted = duties.filter(({ id }) => office.isDrafted(id));
    const others = duties.filter((duty) => !drafted.includes(duty) && (duty.id === office.name || fits(duty)));
    const listed = [...drafted, ...others];
    office.set({ listed });
    const [shown, all] = [listed.length, duties.length];
    show(part("totals"), roster && say(`${shown} of ${all} duties`, `${all}行路中 ${shown}行路`));
    const none = say("No duty fits. Choose “All duties”, or clear the search.", "該当する行路はありません。「全行路」を選ぶか、検索を消してください。");
    const closed = say("No service day is open.", "運転中の運転日がありません。");
    show(
      part("problem"),
      office.problem && banner("bad", office.problem),
      roster && !shown && hint(none),
      office.heartbeat && !office.day && hint(closed),
    );
  }

  office.watch(["roster"], () => {
    const { roster } = office;
    const bases = [...new Set(roster?.duties.map(({ base }) => base))].sort((a, b) => a - b);
    show(part("base"), option("", say("All bases", "全区所")), bases.map((base) => option(base, office.station(base))));
    part("derived").hidden = !roster?.derived;
    part("own").hidden = !roster || roster.derived;
    const added = roster?.added.length;
    const mixed = say(`The railway’s own duties, and ${added} derived`, `取り込んだ行路（ほかに自動作成 ${added}件）`);
    show(part("own"), added ? mixed : say("The railway’s own duties", "取り込んだ行路"));
    part("notes").hidden = !roster?.notes.length;
    show(part("note-list"), roster?.notes.map((note) => el("li", {}, local(note))));
  });
  office.watch(["roster", "draft", "cycle", "name", "problem", "link"], filter);
  office.watch(["view"], () => {
    const ofDuties = office.view === "chart" || office.view === "where";
    for (const id of ["find", "task"]) part(id).hidden = !ofDuties && office.view !== "people";
    for (const id of ["base", "which", "totals"]) part(id).hidden = !ofDuties;
  });
  part("filters").addEventListener("input", filter);
}
