/** What is done with the whole grid: propose, undo, accept and export. */

import { download, failure } from "../../controlroom/live/api.js";
import { JobWatcher } from "../../controlroom/parts/job.js";
import { badge, banner, control, el, hint, part, show } from "../../controlroom/support/dom.js";
import { local, say } from "../../controlroom/support/words.js";
import { dayCount, returnName } from "./words.js";

/** @import { Roster } from "./state.js" */

const CONFLICT = 409;
/** The server refuses workings that fail these. */
const BINDING = ["covered", "day_link"];

/** @param {Roster} roster @param {import("../../controlroom/parts/sender.js").Sender} sender */
export function mountPlanning(roster, sender) {
  const watcher = new JobWatcher(part("job"), returnName);

  part("propose").onclick = async () => {
    const { day } = roster;
    if (!day || roster.searching) return;
    sender.clear();
    roster.set({ searching: true });
    const request = { pins: roster.draft.pins, own_depot: control("own-depot").checked };
    const job = await watcher.run(day, "roster/returns/", request).catch(failure);
    roster.set({ searching: false });
    if (day.id !== roster.dayId) return;
    if (job instanceof Error) sender.refuse(job.message);
    else if (job.result) roster.adopt(job.result);
    else sender.refuse(say("Stopped before a way back was found.", "案が見つかる前に中止しました。"));
  };
  part("accept").onclick = () => {
    const days = roster.cells.slice(0, roster.grid?.days_off_roster);
    sender.send([{ kind: "assign_workings", days }], roster.seen, {
      onStored: () => roster.discard(),
      // The user has now been told of the other plan, and may accept this one over it.
      onRefused: (status) => status === CONFLICT && roster.catchUp(),
    });
  };
  part("undo").onclick = () => roster.undo();
  part("discard").onclick = () => roster.discard();
  part("export").onclick = () => {
    const [{ day }, { cells }] = [roster, roster.draft];
    download(`${day?.path}roster.xlsx`, { cells }, `workings-${day?.date}.xlsx`).catch((error) =>
      sender.refuse(failure(error).message),
    );
  };
  addEventListener("beforeunload", (event) => roster.unsaved && event.preventDefault());

  roster.watch(["dayId"], () => watcher.stop());
  roster.watch(["grid", "draft", "checked", "searching", "link"], () => draw(roster));
}

/** @param {Roster} roster */
function draw(roster) {
  const { grid, draft, editable, searching } = roster;
  const failed = grid?.breaches ?? [];
  const barred = !!draft.cells && failed.some(({ check }) => BINDING.includes(check));
  part("planning").hidden = part("deciding").hidden = !roster.has("maintain");
  // Not `disabled` during a search, which would drop the keyboard's focus.
  control("propose").disabled = !grid || !roster.may("maintain");
  part("propose").ariaDisabled = String(searching);
  control("undo").disabled = control("discard").disabled = !editable || !roster.earlier.length;
  control("export").disabled = !grid;
  control("accept").disabled = !editable || !draft.cells || roster.checked !== draft.cells || barred;
  const anyway = draft.cells && failed.length && !barred;
  show(part("accept"), anyway ? say("Accept despite failures", "不良のまま確定") : say("Accept", "確定"));
  const why = say(
    "It cannot be accepted until every working is covered and each day's halves link.",
    "運用充当と前後運用つなぎの不良がある間は確定できません。",
  );
  show(part("verdict"), !searching && draft.proposed && verdict(draft.proposed), barred && hint(why));

  const off = grid?.days_off_roster;
  show(
    part("standing"),
    draft.cells && badge("warn", say("Draft, not accepted", "未確定の案")),
    off ? say(`Off the roster for ${dayCount(off)}`, `計画復帰まで${dayCount(off)}`) : grid && say("As the roster", "月間計画どおり"),
  );
}

/** @param {import("../wire.js").Return} found */
function verdict(found) {
  const { days, optimal, least_freedom_days: first, notes } = found;
  const proof = optimal
    ? say("✓ Optimal: no way back is quicker.", "✓ 最適：これより早い復帰はありません。")
    : say("Not proven optimal: a quicker way may exist.", "最適性は未確認です。より早い案があり得ます。");
  const gain =
    first !== null &&
    first > days &&
    say(` Least freedom first took ${dayCount(first)}.`, `（自由度の小さい順の割当では${dayCount(first)}）`);
  return [
    banner(optimal ? "good" : "warn", el("strong", {}, returnName(found)), " ", proof, gain),
    ...notes.map((note) => banner("warn", local(note))),
  ];
}
