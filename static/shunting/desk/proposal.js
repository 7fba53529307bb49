/** The conflicts of the plan as it stands, and the proposal that settles them. */

import { ProposalView } from "../../controlroom/parts/proposal.js";
import { badge, button, el, hint, part, show } from "../../controlroom/support/dom.js";
import { local, say } from "../../controlroom/support/words.js";
import { duration } from "./words.js";

/**
 * @import { Arrangement, Conflict, Replanned } from "../wire.js"
 * @import { StationDesk } from "./state.js"
 */

/** @param {Replanned} replanned */
export function methodOf({ method, optimal, proposal }) {
  const by = method === "exact" ? say("By exact search", "厳密探索による") : say("By patterns", "パターンによる");
  const proof = proposal.unsolved.length
    ? optimal ? say("proven impossible", "解なしを確認") : say("a plan may still exist", "解がある可能性あり")
    : optimal ? say("optimal", "最適") : say("not proven optimal", "最適性は未確認");
  return `${by} · ${proof}`;
}

/** @param {Arrangement} arrangement */
export const delayOf = ({ feasible, delay }) =>
  feasible ? say("Added delay: ", "増延：") + duration(delay) : say("Cannot be worked", "実施不能");

/** @param {StationDesk} desk @param {import("../../controlroom/parts/sender.js").Sender} sender */
export function mountProposal(desk, sender) {
  const panel = new ProposalView(desk, part("proposal"), sender, {
    right: "shunt",
    denied: say("Station staff or a dispatcher can accept it.", "承認は駅係員または輸送指令が行います。"),
    nothing: say(
      "Nothing needs changing. A proposal appears here when the main line calls for one.",
      "変更の必要はありません。運転整理で必要になると、ここに変更案が出ます。",
    ),
    stepTools: changes,
  });

  function changes() {
    const { arrangement, changes = [] } = desk.replanned ?? {};
    if (!arrangement) return false;
    const lines = changes.map(({ job, time, trains, reason, old, new: now }) =>
      button(
        [
          el("span", {}, el("strong", {}, `⇄ ${trains}`), el("span", { class: "hint" }, ` ${desk.clock(time)} · ${local(reason)}`)),
          el("span", { class: "hint" }, say("As it stands: ", "変更前：") + local(old)),
          el("span", {}, say("Proposed: ", "変更後：") + local(now)),
        ],
        () => desk.select(arrangement, job),
        { class: "plain change", "data-key": trains },
      ),
    );
    return el("div", { class: "changes" }, lines);
  }

  /** It may lie beyond the hour on show, where the two charts then look alike. @param {Replanned} replanned */
  function firstChange({ arrangement, changes }) {
    const [first] = changes.toSorted((a, b) => a.time - b.time);
    if (!arrangement || !first) return null;
    const time = desk.clock(first.time).slice(0, 5);
    const words = say(`Go to the first change, at ${time}`, `最初の変更（${time}）を表示`);
    return button(words, () => desk.select(arrangement, first.job), { class: "link" });
  }

  /** @param {Arrangement} plan @param {Conflict} conflict */
  function conflictLine(plan, { track, time, words }) {
    const distance = (/** @type {{time: number}} */ each) => Math.abs(each.time - time);
    const moves = [
      ...plan.movements.map(({ job, due, platform }) => ({ job, time: due, tracks: [platform] })),
      ...plan.shunts.map(({ job, starts, platform, siding }) => ({ job, time: starts, tracks: [platform, siding] })),
    ];
    const [nearest] = moves.filter(({ tracks }) => tracks.includes(track)).sort((a, b) => distance(a) - distance(b));
    const when = el("span", { class: "toned bad" }, `▲ ${desk.clock(time)} `);
    return button([when, local(words)], () => desk.select(plan, nearest?.job ?? NaN), { class: "plain" });
  }

  desk.watch(["view", "further"], () => {
    const { view, replanned } = desk;
    const [plan, proposed] = [view?.standing, replanned?.arrangement];
    const count = plan?.conflicts.length ?? 0;
    const conflicts = plan?.conflicts.toSorted((a, b) => a.time - b.time).map((each) => conflictLine(plan, each));
    show(part("conflicts"), conflicts ?? []);
    show(part("conflict-count"), plan && (count ? badge("bad", say(`▲ Conflicts: ${count}`, `▲ 支障 ${count}件`)) : badge("good", say("✓ No conflicts", "✓ 支障なし"))));
    show(part("standing-score"), plan && delayOf(plan));
    const score = proposed && delayOf(proposed) + say(` · Jobs changed: ${proposed.changed.length}`, ` · 変更作業 ${proposed.changed.length}件`);
    show(part("proposed-score"), score);
    show(part("first-change"), replanned && firstChange(replanned));
    const telling = replanned && (proposed || replanned.proposal.unsolved.length > 0 || !!plan?.delay);
    show(part("verdict"), score && el("strong", {}, score), telling && hint(methodOf(replanned)));
    part("proposal-sheet").hidden = !proposed;
    if (replanned && !proposed && count && !replanned.proposal.unsolved.length) {
      panel.offer(null, () => {});
      part("verdict").prepend(el("strong", {}, say("No change was found that does better.", "これより良い変更案は見つかりません。")));
    } else panel.offer(replanned?.proposal ?? null, () => desk.refetch.now());
  });
}
