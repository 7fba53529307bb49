/** The last cycle's warnings: picking them for a repair, and marking them as seen. */

import { failure, post } from "../../controlroom/live/api.js";
import { drawCount, drawPickAll } from "../../controlroom/parts/warning-tools.js";
import { WarningList } from "../../controlroom/parts/warnings.js";
import { badge, control, part, show } from "../../controlroom/support/dom.js";
import { serviceClock } from "../../controlroom/support/time.js";
import { local, say } from "../../controlroom/support/words.js";

/** Three cycles, by the real clock. */
const OVERDUE_MS = 90_000;

/**
 * @param {import("./state.js").Office} office @param {import("./repairs.js").Repairs} repairs
 * @param {import("../../controlroom/parts/sender.js").Sender} sender
 */
export function mountWarnings(office, repairs, sender) {
  const rows = () => office.cycle?.warnings ?? [];
  const warnings = () => rows().map(({ warning }) => warning);
  const rowOf = (/** @type {string} */ id) => rows().find(({ warning }) => warning.id === id);
  let heardAt = performance.now();
  const list = new WarningList(part("warnings"), {
    empty: say("✓ No warnings about the crews.", "✓ 乗務員運用の警報はありません。"),
    onPick: office.has("crew") ? drawTools : undefined,
    onShow({ id, call, time, words }) {
      const row = rowOf(id);
      if (row?.duty) {
        const bars = office.duties.find((duty) => duty.id === row.duty)?.bars;
        office.select(row.duty, bars?.find((bar) => bar[2] <= call && call < bar[3] && !bar[8])?.[2]);
      } else if (row && office.may("crew")) {
        const { last, task } = row;
        const moving = { first: call, last, task, from: "", departs: time, arrives: time, words: local(words) };
        office.set({ moving, panel: "repair" });
      }
    },
    note({ id }) {
      const by = rowOf(id)?.seen_by;
      return by ? say(`✓ Seen by ${by}`, `✓ 確認済み（${by}）`) : say("● New", "● 未確認");
    },
  });

  function drawTools() {
    const [picked, all] = [list.picked.length, rows().length];
    const raised = office.draft?.raised.length;
    part("warning-tools").hidden = !(all || raised) || !office.has("crew");
    control("propose").disabled = !(picked || raised) || !office.may("crew");
    control("seen").disabled = !list.picked.some((id) => !rowOf(id)?.seen_by) || !office.may("crew");
    drawPickAll(list, warnings());
  }

  part("propose").onclick = () => repairs.propose(list.picked.length === rows().length ? null : list.picked);
  part("seen").onclick = async () => {
    const answer = await post(`${office.day?.path}seen-crew-warnings/`, { warnings: list.picked }).catch(failure);
    if (answer instanceof Error) sender.refuse(answer.message);
  };
  office.watch(["cycle"], () => {
    heardAt = performance.now();
    if (office.cycle) list.draw(warnings(), office.origin);
    else show(part("warnings"));
    drawCount(warnings());
  });
  office.watch(["cycle", "draft", "link"], drawTools);
  office.watch(["cycle", "heartbeat"], () => {
    const { cycle } = office;
    if (!cycle) return show(part("cycle"));
    const [at, took] = [serviceClock(cycle.now), cycle.milliseconds];
    const late = performance.now() - heardAt > OVERDUE_MS;
    show(part("cycle"), late && badge("warn", say("▲ Overdue", "▲ 判定遅れ")), say(` Checked ${at}, in ${took} ms`, ` 最終判定 ${at}（${took} ms）`));
  });
}
