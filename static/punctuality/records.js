/** Where the records come from, changing them, and what the forecast has learned from them. */

import { failure, remove, upload } from "../controlroom/live/api.js";
import { badge, banner, button, control, el, hint, listing, part, show } from "../controlroom/support/dom.js";
import { local, say } from "../controlroom/support/words.js";
import { datesName, dayCount, figure, sourceBadge } from "./words.js";

/**
 * @import { PunctualityDesk } from "./state.js"
 * @import { Accuracy, Overview, RecordSet } from "./wire.js"
 */

const ABOUT = {
  own: say("This railway’s finished days. Their passengers are estimates.", "終了した運転日の実績です。人数は推定値です。"),
  simulated: say("Made by the simulator. No real train ran these times.", "シミュレーターが作成したもので、実際の運転実績ではありません。"),
};

/** @param {PunctualityDesk} desk */
export function mountRecords(desk) {
  desk.watch(["overview", "problem"], () => {
    const { overview, problem } = desk;
    show(part("sets"), problem && banner("bad", `✕ ${problem}`), overview?.sets.map(recordSet));
    show(part("learned"), overview && learning(overview));
    if (desk.has("dispatch")) {
      part("forget").hidden = !overview?.sets.some(({ source }) => source === "imported");
    }
  });
  if (desk.has("dispatch")) mountChanges(desk);
}

/** @param {RecordSet} set */
function recordSet({ source, dates, files, notes }) {
  return el(
    "div",
    { "data-key": source },
    el("p", {}, sourceBadge(source), " ", datesName(dates)),
    hint(source === "imported" ? files.join(", ") : ABOUT[source]),
    notes.length > 0 && listing("warn", say("Left out of the newest file, or noted", "最新ファイルの除外・注記"), notes.map(local)),
  );
}

/** @param {Overview} overview */
function learning({ sets, learning: attempt, learned, in_use: inUse }) {
  const failed = say("The last attempt to learn failed: ", "直近の学習に失敗しました：");
  const news = [
    attempt?.state === "running" && banner("", say("Learning from the records…", "実績から学習しています…")),
    attempt?.state === "failed" && banner("warn", `▲ ${failed}${local(attempt.reason)}`),
  ];
  const use =
    inUse === null
      ? say("Today’s forecast does not use what was learned.", "本日の予測には学習結果を使用していません。")
      : inUse === learned?.version
        ? say("✓ Today’s forecast uses it.", "✓ 本日の予測に使用しています。")
        : say("Today’s forecast keeps what it had learned earlier.", "本日の予測には、以前の学習結果を使用しています。");
  if (!learned) {
    const next = sets.length
      ? say("Nothing has been learned from these records yet.", "この実績からの学習結果はまだありません。")
      : say("Learning starts by itself once there are records.", "実績が揃うと自動的に学習します。");
    return [...news, hint(next), inUse !== null && hint(use)];
  }
  const days = dayCount(learned.days);
  return [
    ...news,
    el("p", {}, say(`Learned from ${days}. `, `${days}の実績から学習。`), learned.simulated && badge("warn", say("Simulated records", "模擬実績"))),
    el("p", {}, use),
    ...(learned.accuracy
      ? accuracy(learned.accuracy)
      : [hint(say("There are too few days to measure its error.", "日数が少ないため、誤差は測定できません。"))]),
  ];
}

/** @param {Accuracy} measured */
function accuracy({ points, mae_s: error, persistence_mae_s: plain, in_range: inside, range_s: width }) {
  const seconds = (/** @type {number} */ value) => `${figure(value)}${say(" s", "秒")}`;
  const rows = [
    [say("Mean error", "平均誤差"), seconds(error)],
    [say("Mean error if each delay simply stayed (persistence)", "現在の遅延が続くとした場合の平均誤差"), seconds(plain)],
    [say("The first as a share of the second", "両者の比"), plain ? `${Math.round((100 * error) / plain)}%` : "–"],
    [say("Actual times inside the likely range", "実績が予測幅に収まった割合"), `${Math.round(100 * inside)}%`],
    [say("Median width of that range", "予測幅の中央値"), seconds(width)],
  ].map(([title, value]) => el("tr", {}, el("th", { scope: "row" }, title), el("td", {}, value)));
  return [
    el("table", {}, el("tbody", {}, rows)),
    hint(
      say(
        `From ${figure(points)} forecasts, 10 to 30 minutes ahead, on the newest days before it had seen them.`,
        `学習に使う前の直近の運転日について、10〜30分先の予測 ${figure(points)}件で測定しました。`,
      ),
    ),
  ];
}

/** @param {PunctualityDesk} desk */
function mountChanges(desk) {
  const outcome = part("upload-outcome");
  let busy = false;

  /** @param {() => Promise<Overview>} request @param {string} done */
  async function change(request, done) {
    if (busy) return;
    busy = true;
    part("upload").focus();
    show(outcome, hint(say("Saving…", "保存しています…")));
    const answer = await request().catch(failure);
    busy = false;
    if (answer instanceof Error) {
      const title = answer.status
        ? say("✕ The records were not changed.", "✕ 実績は変更されていません。")
        : say("✕ It may have been saved: see the list below.", "✕ 保存済みの可能性があります。下の一覧を確認してください。");
      return show(outcome, listing("bad", title, answer.message.split("\n")));
    }
    show(outcome, banner("good", `✓ ${done}`));
    desk.changed(answer);
  }

  part("upload").onclick = () => part("file").click();
  part("file").onchange = async () => {
    const file = control("file").files?.[0];
    if (file) await change(() => upload("records/", file), say(`Imported ${file.name}.`, `${file.name} を取り込みました。`));
    // The same file may be chosen again once it has been corrected.
    control("file").value = "";
  };
  part("forget").onclick = () => {
    const warning = say(
      "All imported records will be deleted, with what was learned from them.",
      "取り込んだ実績をすべて、学習結果とともに削除します。",
    );
    const done = say("The imported records were removed.", "取り込んだ実績を削除しました。");
    const confirm = button(say("Delete them", "削除する"), () => change(() => remove("records/"), done), { class: "link" });
    const keep = () => {
      show(outcome);
      part("forget").focus();
    };
    show(outcome, banner("warn", warning, confirm, button(say("Keep them", "やめる"), keep, { class: "link" })));
  };
}
