/** Accepting a plan, or its first minutes, as one request. */

import { failure } from "../controlroom/live/api.js";
import { JobWatcher } from "../controlroom/parts/job.js";
import { Sender } from "../controlroom/parts/sender.js";
import { banner, button, hint, part, show } from "../controlroom/support/dom.js";
import { clock, MINUTE } from "../controlroom/support/time.js";
import { say } from "../controlroom/support/words.js";
import { endHasMoved } from "./searching.js";
import { columnName, SEARCH_AGAIN } from "./words.js";

/**
 * @import { Stored } from "../traffic/live/wire.js"
 * @import { RecoveryDesk } from "./state.js"
 * @import { Plan, Plans } from "./wire.js"
 */

const PART_MINUTES = 15;

/** @param {RecoveryDesk} desk */
export function mountAccepting(desk) {
  const sender = new Sender(desk, part("outcome"), draw);
  const watcher = new JobWatcher(part("part-job"));
  let [busy, refused] = [false, false];

  /** @param {boolean} whole */
  async function accept(whole) {
    const { day, chosen: plan, result, column, job } = desk;
    if (busy || !day || !plan || !result) return;
    desk.set({ picked: column });
    [busy, refused] = [true, false];
    sender.clear();
    draw();
    if (desk.running) await desk.stop(); // the first part would wait behind it in the queue
    const cut = whole ? { ...result, plans: [plan] } : await firstPart(day, plan);
    if (cut) {
      const { steps } = cut.plans[0];
      /** @param {Stored} stored */
      const onStored = (stored) => {
        sender.clear();
        const raised = stored.warnings.length;
        const more = say(` New warnings on the dispatcher’s desk: ${raised}.`, `指令卓の新たな警報は${raised}件です。`);
        show(part("sent-words"), summary(column, cut, whole, day.start), raised > 0 && more);
        part("withdraw").onclick = () => withdraw(stored);
        desk.keepWishes([]);
        if (desk.job?.id === job?.id) desk.set({ sent: { plan, whole } });
      };
      const decisions = steps.flatMap((step) => step.decisions);
      await sender.send(decisions, cut.revision, { onStored, onRefused: () => (refused = true) });
    }
    busy = false;
    draw();
    part(desk.sent ? "sent" : "outcome").focus();
  }

  /** @param {Stored} stored */
  function withdraw({ revision, entries }) {
    const given = entries.filter(({ kind }) => kind !== "withdrawal").reverse();
    const question = say(
      `Withdraw all ${given.length} entries of this plan? Crews will be told. Earlier orders that it withdrew do not return.`,
      `この案の${given.length}件をすべて取り消しますか。乗務員に通告されます。案が取り消した以前の指令は戻りません。`,
    );
    if (!confirm(question)) return;
    const onStored = () => {
      show(part("outcome"), banner("good", say("✓ The plan was withdrawn.", "✓ 案を取り消しました。")));
      refused = true; // its revision has been overtaken
      desk.set({ sent: null });
    };
    const undoing = given.map((entry) => ({ kind: "withdrawal", entry: entry.revision }));
    sender.send(undoing, revision, { onStored });
  }

  /** @param {{path: string}} day @param {Plan} plan @returns {Promise<Plans | null>} */
  async function firstPart(day, { steps }) {
    const wanted = { steps, minutes: PART_MINUTES };
    const job = await watcher.run(day, "recovery/first-part/", wanted).catch(failure);
    if (job instanceof Error) {
      refused = true;
      sender.refuse(say("Nothing was sent. ", "送信していません。") + job.message);
    } else if (job.state !== "done") {
      sender.refuse(say("Stopped. Nothing was sent.", "中止しました。送信していません。"));
    } else if (!job.result.plans[0].steps.length) {
      sender.refuse(say("No order is due that soon. Nothing was sent.", "直近の指令はありません。送信していません。"));
    } else return job.result;
    return null;
  }

  function draw() {
    const { chosen, sent, running, picked } = desk;
    const open = !sent && !refused && desk.column > 0 && !!chosen?.steps.length;
    const changing = running && picked === null;
    const disabled = busy || changing || endHasMoved(desk);
    const soon = say(`Accept next ${PART_MINUTES} minutes`, `直近${PART_MINUTES}分だけ承認`);
    const again = { class: "primary", "data-key": "again" };
    part("sent").hidden = !sent;
    show(
      part("accepting"),
      desk.may("dispatch") && [
        open && changing &&
          hint(say("Still improving. Pick a plan, or stop the search, to accept it now.", "改善中です。今すぐ承認するには、案を選ぶか探索を中止します。")),
        open && button(say("Accept plan", "この案を承認"), () => accept(true), { class: "primary", disabled }),
        open && button(soon, () => accept(false), { disabled }),
        (refused || sent?.whole === false) && button(SEARCH_AGAIN, () => desk.search(), again),
      ],
    );
  }

  /** @type {number | undefined} */
  let search;
  desk.watch(["job", "columns", "picked", "sent", "live", "link"], () => {
    if (search !== desk.job?.id) {
      [search, refused] = [desk.job?.id, false];
      sender.clear();
    }
    draw();
  });
}

/** @param {number} column @param {Plans} cut @param {boolean} whole @param {number} start of the day */
function summary(column, { now, plans: [{ figures }] }, whole, start) {
  const [name, { orders, duties }] = [columnName(column), figures];
  const until = clock(start + now + PART_MINUTES * MINUTE);
  return whole
    ? say(
        `${name} was sent. Orders: ${orders}. Duties changed: ${duties}.`,
        `${name}を送信しました（指令${orders}件、行路変更${duties}件）。`,
      )
    : say(
        `${name} was sent as far as ${until}. Orders: ${orders}. Duties changed: ${duties}. Search again before then for the rest.`,
        `${name}の ${until} までを送信しました（指令${orders}件、行路変更${duties}件）。続きはそれまでに再作成してください。`,
      );
}
