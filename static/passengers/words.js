/** Words that the passenger desk and the dispatcher's share. */

import { say } from "../controlroom/support/words.js";

/** `12,345` @param {number} count */
export const counted = (count) => count.toLocaleString("en-GB").replace("-", "−");

/** @type {Record<import("./wire.js").ComplaintKind, string>} */
export const COMPLAINT_NAMES = {
  delay: say("Long delay", "遅延"),
  gap: say("Long gap", "運転間隔"),
  connection: say("Broken connection", "接続切れ"),
  outside: say("Stop outside a station", "機外停止"),
};
