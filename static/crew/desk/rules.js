/** The form of labour rules. */

import { control, el, onSubmit, part } from "../../controlroom/support/dom.js";
import { MINUTE } from "../../controlroom/support/time.js";
import { say } from "../../controlroom/support/words.js";

/** @type {[name: string, label: string, least: number, most: number, unit?: number][]} */
const RULES = [
  ["change_trains", say("To change trains", "乗継時分"), 0, 120],
  ["change_ends", say("To change ends", "折返し時分"), 0, 120],
  ["longest_drive", say("Longest continuous work", "連続乗務の上限"), 60, 1440],
  ["pause", say("Pause that ends it", "連続乗務を区切る休憩"), 0, 120],
  ["meal", say("Meal break", "食事時間"), 0, 120],
  ["meal_within", say("Longest time without a meal", "食事までの上限"), 60, 1440],
  ["longest_duty", say("Longest duty", "拘束時間の上限"), 60, 1440],
  ["overnight_rest", say("Overnight rest", "泊まりの睡眠時間"), 60, 1440],
  ["prepare", say("After signing on", "準備時間"), 0, 120],
  ["finish", say("Before signing off", "整理時間"), 0, 120],
  ["taxi_kmh", say("Taxi speed (km/h)", "タクシーの速度（km/h）"), 3, 120, 1],
];

/** @param {import("./state.js").Office} office @param {import("../../controlroom/parts/sender.js").Sender} sender */
export function mountRules(office, sender) {
  let filled = "";
  const fields = RULES.map(([id, label, min, max, unit]) => {
    const input = el("input", { id, type: "number", min, max, step: unit ?? "any", required: true });
    return el("label", { class: "field" }, el("span", {}, label, !unit && say(" (min)", "（分）")), input);
  });
  part("rule-fields").append(...fields);

  // Only when the rules themselves change, or a refetch would undo the typing.
  office.watch(["roster", "link"], () => {
    const rules = office.roster?.rules;
    control("rule-set").disabled = !rules || !office.may("crew");
    if (!rules || JSON.stringify(rules) === filled) return;
    filled = JSON.stringify(rules);
    for (const [id, , , , unit = MINUTE] of RULES) control(id).valueAsNumber = rules[id] / unit;
    control("conductors").checked = rules.conductors;
  });
  onSubmit(part("rule-form"), () => {
    const typed = RULES.map(([id, , , , unit = MINUTE]) => [id, Math.round(control(id).valueAsNumber * unit)]);
    const rules = { ...Object.fromEntries(typed), conductors: control("conductors").checked };
    sender.send([{ kind: "set_labour_rules", rules }], office.revision);
  });
}
