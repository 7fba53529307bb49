/** What stands round a `WarningList` on the depot's and the crew office's desks. */

import { badge, control, part, show } from "../support/dom.js";

/** @import { Warning } from "../../traffic/live/wire.js" */

/** Red only if one is urgent, as on the dispatcher's desk. @param {Warning[]} warnings */
export function drawCount(warnings) {
  const urgent = warnings.some(({ severity }) => severity === "urgent");
  const [tone, sign] = urgent ? ["bad", "▲"] : ["warn", "●"];
  show(part("warning-count"), warnings.length > 0 && badge(tone, `${sign} ${warnings.length}`));
}

/** The tick box for all of them. @param {import("./warnings.js").WarningList} list @param {Warning[]} warnings */
export function drawPickAll(list, warnings) {
  const [box, picked] = [control("pick-all"), list.picked.length];
  box.checked = picked === warnings.length;
  box.indeterminate = picked > 0 && !box.checked;
  box.onchange = () => list.pick(box.checked ? warnings.map(({ id }) => id) : []);
}
