/** The count check: formations at each place tonight, and empty moves to even them out. */

import { post } from "../../controlroom/live/api.js";
import { ProposalView } from "../../controlroom/parts/proposal.js";
import { badge, control, el, part, show } from "../../controlroom/support/dom.js";
import { local, say } from "../../controlroom/support/words.js";
import { answering, handOver } from "./requests.js";

/** @param {import("./state.js").Monitor} monitor @param {import("../../controlroom/parts/sender.js").Sender} sender */
export function mountCounts(monitor, sender) {
  const proposal = new ProposalView(monitor, part("empty-proposal"), sender, {
    warnings: () => monitor.fleet?.warnings ?? [],
    denied: (shown) => handOver(sender, shown, "empty_moves", () => proposal.clear()),
    nothing: say("Every place has its number. No move is needed.", "過不足はありません。回送は不要です。"),
  });

  /** @param {import("../wire.js").Request} [request] */
  async function propose(request) {
    monitor.set({ panel: "counts" });
    await proposal.ask(async () => answering(await post(`${monitor.day?.path}empty-moves/`, {}), request));
    part("empty-proposal").scrollIntoView({ block: "nearest" });
  }

  part("even-out").hidden = !monitor.has("maintain");
  part("even-out").onclick = () => propose();
  monitor.watch(["fleet", "link"], () => {
    const counts = monitor.fleet?.counts ?? [];
    const { uneven = [], even = [] } = Object.groupBy(counts, ({ planned, forecast }) =>
      planned === forecast ? "even" : "uneven",
    );
    show(part("count-rows"), [...uneven, ...even].map(row));
    show(part("uneven"), uneven.length > 0 && badge("warn", `≠ ${uneven.length}`));
    control("even-out").disabled = !uneven.length || !monitor.may("maintain");
  });
  return { propose, clear: () => proposal.clear() };
}

/** @param {import("../wire.js").Count} count */
function row({ place, type, planned, forecast }) {
  const gap = Math.abs(forecast - planned);
  const words = forecast > planned ? say(`${gap} over`, `${gap}編成過剰`) : say(`${gap} short`, `${gap}編成不足`);
  return el(
    "tr",
    {},
    el("th", { scope: "row", class: "wraps" }, local(place)),
    [type || "–", planned, forecast].map((value) => el("td", {}, String(value))),
    el("td", {}, gap ? badge("warn", words) : "✓"),
  );
}
