/** Waiting and the plans, side by side. */

import { badge, button, el, part, show, walkByArrows } from "../controlroom/support/dom.js";
import { clock } from "../controlroom/support/time.js";
import { counted, local, say } from "../controlroom/support/words.js";
import { samePlan } from "./state.js";
import { columnName } from "./words.js";

/**
 * @import { RecoveryDesk } from "./state.js"
 * @import { Figures, Plan } from "./wire.js"
 */

const COLUMNS = [0, 1, 2, 3];

/** @type {{key: keyof Figures, label: string, kind?: "main" | "minor", share?: boolean}[]} */
const ROWS = [
  { key: "passenger_minutes", label: say("Passenger minutes lost", "旅客損失（人分）"), kind: "main", share: true },
  { key: "if_earlier", label: say("if it reopens 15 min earlier", "再開が15分早い場合"), kind: "minor", share: true },
  { key: "if_later", label: say("if it reopens 30 min later", "再開が30分遅い場合"), kind: "minor", share: true },
  { key: "complaints", label: say("Complaints", "不満件数"), share: true },
  { key: "cancelled_trains", label: say("Cancelled, whole or part", "運休（区間運休を含む）") },
  { key: "back_to_normal", label: say("Back to normal", "平常復帰") },
  { key: "orders", label: say("Orders", "指令数") },
  { key: "formations", label: say("Formations changed", "運用変更の編成数") },
  { key: "duties", label: say("Duties changed", "変更する行路数") },
];

/** @param {RecoveryDesk} desk */
export function mountComparison(desk) {
  walkByArrows(part("choices"), "button");
  part("comparison").onclick = ({ target }) => {
    const column = (/** @type {Element} */ (target).closest("td")?.cellIndex ?? 0) - 1;
    if (desk.columns[column]) desk.set({ picked: column });
  };
  desk.watch(["columns", "picked", "sent", "job"], () => {
    part("comparison").hidden = !desk.result;
    part("comparison").dataset.chosen = String(desk.column);
    // Columns wait for plans only while more may come.
    part("comparison").dataset.columns = String(desk.running ? COLUMNS.length : desk.columns.length);
    const estimated = desk.result?.estimated && badge("warn", say("Estimated demand", "推定需要"));
    show(part("choices"), el("td", {}, estimated), COLUMNS.map((column) => heading(desk, column)));
    /** @type {(label: string, kind: string | undefined, cell: (plan: Plan) => any) => Node} */
    const row = (label, kind, cell) =>
      el(
        "tr",
        { class: kind },
        el("th", { scope: "row" }, label),
        COLUMNS.map((column) => el("td", {}, desk.columns[column] && cell(desk.columns[column]))),
      );
    show(
      part("figures"),
      ROWS.map((each) => row(each.label, each.kind, (plan) => value(desk, plan, each))),
      row(say("Warnings that remain", "残る警報"), undefined, (plan) =>
        plan === desk.columns[0] ? say("not checked", "未検査") : remaining(plan),
      ),
    );
  });
}

/** @param {RecoveryDesk} desk @param {number} column */
function heading(desk, column) {
  const plan = desk.columns[column];
  if (!plan) return el("td", { class: "hint" }, desk.running && say("Searching…", "探索中…"));
  const plans = desk.result?.plans ?? [];
  const aim = desk.result?.aim === "complaints" ? "complaints" : "passenger_minutes";
  const mark =
    desk.sent?.plan === plan
      ? badge("good", desk.sent.whole ? say("✓ Accepted", "✓ 承認済み") : say("✓ In part", "✓ 一部承認"))
      : samePlan(plan, plans[0]) && plan.figures[aim] < desk.columns[0].figures[aim]
        ? badge("good", say("Best", "最良"))
        : column > 0 &&
          !plans.some((each) => samePlan(plan, each)) &&
          badge("", say("Since bettered", "改善案あり"));
  const words = column ? local(plan.title) : say("Give no more orders", "追加の指令なし");
  const lines = [el("strong", {}, `${columnName(column)} `, mark), el("span", {}, words)];
  const attributes = { class: "plain", title: words, "aria-pressed": String(column === desk.column) };
  return el("th", { scope: "col" }, button(lines, () => desk.set({ picked: column }), attributes));
}

/** @param {RecoveryDesk} desk @param {Plan} plan @param {(typeof ROWS)[number]} row */
function value(desk, plan, { key, share }) {
  const [own, waiting] = [plan.figures[key], desk.columns[0].figures[key]];
  if (key === "back_to_normal") return clock((desk.day?.start ?? 0) + own);
  const change = share && waiting > 0 ? Math.round(100 * (own / waiting - 1)) : 0;
  const words = ` ${change < 0 ? "−" : "+"}${Math.abs(change)}%`;
  return [counted(own), change !== 0 && el("small", { class: `toned ${change < 0 ? "good" : "bad"}` }, words)];
}

/** @param {Plan} plan */
function remaining({ remaining: warnings }) {
  const urgent = warnings.filter(({ severity }) => severity === "urgent").length;
  const cautions = warnings.length - urgent;
  return [
    urgent > 0 && badge("bad", say(`▲ ${urgent} urgent`, `▲ 緊急 ${urgent}`)),
    cautions > 0 && badge("warn", say(`● ${cautions} caution`, `● 注意 ${cautions}`)),
    !warnings.length && badge("good", say("✓ None", "✓ なし")),
  ];
}
