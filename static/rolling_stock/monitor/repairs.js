/** The warnings, and a repair for those that are picked. */

import { post } from "../../controlroom/live/api.js";
import { ProposalView } from "../../controlroom/parts/proposal.js";
import { drawCount, drawPickAll } from "../../controlroom/parts/warning-tools.js";
import { WarningList } from "../../controlroom/parts/warnings.js";
import { badge, control, part, show } from "../../controlroom/support/dom.js";
import { local, say } from "../../controlroom/support/words.js";
import { answering, handOver } from "./requests.js";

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
  /** @type {import("../wire.js").Means} of the proposal that is shown */
  let means = "changes";
  const proposal = new ProposalView(monitor, part("repair-proposal"), sender, {
    warnings,
    denied: (shown) => handOver(sender, shown, means, () => proposal.clear()),
    idle: monitor.has("maintain")
      ? say("When there are warnings, tick them and press “Propose a repair”.", "警報が出たら対象を選び、「整理案を作成」を押してください。")
      : say("Depot staff and dispatchers can ask for repairs.", "整理案は車両基地と輸送指令が作成できます。"),
    nothing: say("Those warnings have gone. Nothing needs doing.", "対象の警報は解消済みです。"),
  });

  /** @param {import("../wire.js").Request} [request] the depot's, in place of what is ticked */
  function propose(request) {
    monitor.set({ panel: "repair" });
    if (request) {
      list.pick(request.warnings);
      control("swaps").checked = request.means === "swaps";
    }
    proposal.ask(async () => {
      const swaps = control("swaps").checked;
      means = swaps ? "swaps" : "changes";
      return answering(await post(`${monitor.day?.path}stock-repairs/`, { warnings: list.picked, swaps }), request);
    });
  }

  function drawTools() {
    const [picked, all] = [list.picked.length, warnings().length];
    part("repair-tools").hidden = !all || !monitor.has("maintain");
    control("propose").disabled = !picked || !monitor.may("maintain");
    drawPickAll(list, warnings());
  }

  part("propose").onclick = () => propose();
  monitor.watch(["fleet", "link"], () => {
    const { fleet } = monitor;
    if (fleet) list.draw(fleet.warnings, monitor.origin);
    else show(part("warnings"));
    const off = fleet?.silenced.length;
    drawCount(warnings());
    show(part("silenced"), !!off && badge("warn", say("Some are switched off", "非表示の設定あり")));
    drawTools();
  });
  return { propose, clear: () => proposal.clear() };
}
