/** Starting and stopping the search, what it is asked for, and whether its plans still hold. */

import { banner, button, control, el, part, show } from "../controlroom/support/dom.js";
import { clock, MINUTE } from "../controlroom/support/time.js";
import { counted, local, say } from "../controlroom/support/words.js";
import { SEARCH_AGAIN } from "./words.js";

/** @import { RecoveryDesk } from "./state.js" */

/** As `LEAD` in actions.py: a plan changes nothing sooner than this. */
const LEAD_S = 3 * MINUTE;

/** @param {RecoveryDesk} desk */
export function mountSearching(desk) {
  part("search").onclick = () => desk.search();
  part("aim").onchange = () => desk.set({ aim: control("aim").value });
  desk.watch(["aim"], () => (control("aim").value = desk.aim));
  desk.watch(["job", "link", "wishes", "aim"], () => drawControls(desk));
  desk.watch(["job", "live", "heartbeat", "problem", "sent"], () => drawState(desk));
  desk.watch(["wishes"], () => drawWishes(desk));

  // The dispatcher's desk links here with #search. A reload must not search a second time.
  const searchIfAsked = () => {
    if (location.hash !== "#search" || !desk.dayId) return;
    history.replaceState(null, "", location.pathname + location.search);
    if (desk.may("dispatch")) desk.search();
  };
  addEventListener("hashchange", searchIfAsked);
  desk.watch(["dayId"], searchIfAsked);
}

/** Whether the plans were made for another expected end. @param {RecoveryDesk} desk */
export function endHasMoved({ live, result }) {
  if (!live || !result || live.revision < result.revision) return false;
  return Math.max(result.now, ...live.parts.incidents.map(({ until }) => until)) !== result.until;
}

/** @param {RecoveryDesk} desk */
function drawControls(desk) {
  const { job, result, running } = desk;
  const may = desk.may("dispatch");
  const wanted = !job || desk.wishes.length > 0 || (!!result && result.aim !== desk.aim);
  Object.assign(part("search"), { hidden: !may, className: wanted ? "primary" : "" });
  show(part("search"), job ? SEARCH_AGAIN : say("Plan a recovery", "整理案を作成"));
  control("aim").disabled = !may;

  const tried = counted(result?.tried ?? 0);
  const doing = {
    queued: say("Waiting to start", "開始待ち"),
    running: say("Searching", "探索中"),
    done: say("Finished", "探索終了"),
    stopped: say("Stopped", "中止"),
    failed: say("Failed", "失敗"),
  };
  const stop = () => desk.stop().then(() => part("search").focus());
  show(
    part("progress"),
    running && el("progress", { "aria-label": doing.running }),
    job && el("span", {}, doing[job.state], result && say(`, ${tried} tried`, `（${tried}案）`)),
    running && may && button(say("Stop", "中止"), stop),
  );
}

/** @param {RecoveryDesk} desk */
function drawState(desk) {
  const { problem, job, result, running } = desk;
  const doubt = doubtAbout(desk);
  const again =
    desk.may("dispatch") && button(SEARCH_AGAIN, () => desk.search(), { class: "link" });
  show(
    part("state"),
    problem && banner("bad", `✕ ${problem}`),
    doubt && banner("warn", doubt, again),
  );
  part("empty").hidden = !!result;
  part("empty").textContent = running
    ? say("Working out the first plan…", "最初の案を作成しています…")
    : job
      ? say("The search ended with no plan. Search again.", "案がないまま終了しました。再作成してください。")
      : say(
          "No plan has been asked for today. A dispatcher enters the incident on the dispatching desk, and then chooses “Plan a recovery”.",
          "本日の整理案はまだありません。指令卓で支障を入力し、「整理案を作成」を押してください。",
        );
}

/** @param {RecoveryDesk} desk */
function doubtAbout(desk) {
  const { live, result, running, sent } = desk;
  if (!live || !result) return "";
  const made = clock(live.start + result.now);
  if (endHasMoved(desk)) {
    return say(
      "The expected end has changed since these plans were made.",
      "案の作成後に終了見込みが変わりました。",
    );
  }
  if (sent) return "";
  if (live.parts.logged > result.revision) {
    return say(
      `Orders or incidents have been entered since these plans were made at ${made}.`,
      `案の作成（${made}）後に指令または支障が入力されています。`,
    );
  }
  if (desk.present > live.start + result.now + LEAD_S) {
    return say(
      `These plans were made at ${made}. Their first orders may now be too late.`,
      `${made} に作成した案です。最初の指令は間に合わないおそれがあります。`,
    );
  }
  if (running || result.plans.length) return "";
  return say("No plan better than waiting was found.", "待つより良い案は見つかりませんでした。");
}

/** @param {RecoveryDesk} desk */
function drawWishes(desk) {
  const names = { pinned: say("Pinned", "固定"), forbidden: say("Forbidden", "禁止") };
  const chips = desk.wishes.map((wish) => {
    const words = `${names[wish.how]}${say(": ", "：")}${local(wish.words)}`;
    const label = say(`Remove. ${words}`, `解除。${words}`);
    return button([el("span", {}, words), "✕"], () => desk.toggleWish(wish, wish.how), {
      class: wish.how === "pinned" ? "good" : "bad",
      title: words,
      "aria-label": label,
    });
  });
  const heading = el("span", { class: "hint" }, say("Asked of each search:", "作成条件："));
  show(part("wishes"), chips.length > 0 && heading, chips);
}
