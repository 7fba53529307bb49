/** The names of complaints. */

import { say } from "../controlroom/support/words.js";

/** @type {Record<import("./wire.js").ComplaintKind, string>} */
export const COMPLAINT_NAMES = {
  delay: say("Long delay", "遅延"),
  gap: say("Long gap", "運転間隔"),
  connection: say("Broken connection", "接続切れ"),
  outside: say("Stop outside a station", "機外停止"),
};
