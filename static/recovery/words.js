/** Words that several parts of the desk share. */

import { say } from "../controlroom/support/words.js";

export const SEARCH_AGAIN = say("Search again", "再作成");

/** @param {number} column */
export function columnName(column) {
  const letter = "ABC"[column - 1];
  return column ? say(`Plan ${letter}`, `${letter}案`) : say("Just wait", "運転再開を待つ");
}

/** @type {Record<string, string>} */
const WARNING_KINDS = {
  deadlock: say("Deadlock", "デッドロック"),
  no_formation: say("No formation", "編成なし"),
  track_conflict: say("Track conflict", "番線競合"),
  between_stations: say("Stops between stations", "駅間停車"),
  shunting: say("Shunting", "構内作業"),
  stock_short: say("Short inspection", "仕業検査"),
  stock_periodic: say("Periodic inspection", "交番検査"),
  stock_type: say("Wrong type", "車種違い"),
  stock_tomorrow: say("Out of place tonight", "滞泊地違い"),
  stock_depot: say("Other depot’s train", "他区運用"),
  stock_reserved: say("Reserved formation", "予約済み編成"),
  crew_misses: say("Crew misses a train", "乗継不能"),
  crew_cancelled: say("Crew’s train cancelled", "担当列車の運休"),
  crew_elsewhere: say("Crew elsewhere", "乗務員の所在違い"),
  crew_doubled: say("Two crews", "乗務の重複"),
  crew_wrong_place: say("Duty ends elsewhere", "終業地違い"),
  crew_knowledge: say("Route knowledge", "担当線区外"),
  crew_long_drive: say("Long drive", "連続乗務超過"),
  crew_no_meal: say("No meal break", "食事時間不足"),
  crew_long_duty: say("Long duty", "拘束時間超過"),
  crew_short_night: say("Short night", "睡眠時間不足"),
  crew_not_signed_on: say("Not signed on", "未出勤"),
  crew_no_crew: say("No crew", "乗務員なし"),
};

/** @param {string} kind */
export const kindName = (kind) => WARNING_KINDS[kind] ?? kind.replaceAll("_", " ");
