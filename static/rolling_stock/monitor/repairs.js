/** The warnings, and a repair for those that are picked. */

import { post } from "../../controlroom/live/api.js";
import { ProposalView } from "../../controlroom/parts/proposal.js";
import { WarningList } from "../../controlroom/parts/warnings.js";
import { badge, control, part, show } from "../../controlroom/support/dom.js";
import { local, say } from "../../controlroom/support/words.js";

/** @import { Monitor } from "./state.js" */

/** @param {Monitor} monitor @param {import("../../controlroom/parts/sender.js").Sender} sender */
export function mountRepairs(monitor, sender) {
  const warnings = () => monitor.fleet?.warnings ?? [];
  const list = new WarningList(part("warnings"), {
    empty: say("✓ No warnings about the formations.", "✓ 車両運用の警報はありません。"),
    onPick: monitor.has("maintain") ? drawTools : undefined,
    onShow({ id, call }) {
      const owner = monitor.fleet?.formations.find((each) => each.warnings.includes(id));
      if (owner) monitor.select(owner.id, { call, panel: "formation" });
    },
    note({ kind }) {
      const name = monitor.fleet?.kinds[kind.replace("stock_", "")];
      return name ? local(name) : "";
    },
  });
  const proposal = new ProposalView(monitor, part("repair-proposal"), sender, {
    warnings,
    idle: monitor.has("maintain")
      ? say("Tick the warnings above, and press “Propose a repair”.", "上の警報を選び、「整理案を作成」を押してください。")
      : say("Depot staff and dispatchers can ask for repairs.", "整理案は車両基地と輸送指令が作成できます。"),
    nothing: say("Those warnings have gone. Nothing needs doing.", "対象の警報は解消済みです。"),
  });

  function drawTools() {
    const [picked, all] = [list.picked.length, warnings().length];
    part("repair-tools").hidden = !all || !monitor.has("maintain");
    control("propose").disabled = !picked || !monitor.may("maintain");
    Object.assign(control("pick-all"), { checked: picked === all, indeterminate: picked > 0 && picked < all });
  }

  part("pick-all").onchange = () =>
    list.pick(control("pick-all").checked ? warnings().map(({ id }) => id) : []);
  part("propose").onclick = () => {
    monitor.set({ panel: "repair" });
    proposal.ask(() =>
      post(`${monitor.day?.path}stock-repairs/`, { warnings: list.picked, swaps: control("swaps").checked }),
    );
  };
  monitor.watch(["fleet", "link"], () => {
    const { fleet } = monitor;
    if (fleet) list.draw(fleet.warnings, monitor.origin);
    else show(part("warnings"));
    const [count, off] = [warnings().length, fleet?.silenced.length];
    show(part("warning-count"), count > 0 && badge("bad", `▲ ${count}`));
    show(part("silenced"), !!off && badge("warn", say("Some are switched off", "非表示の設定あり")));
    drawTools();
  });
}
