/** Words in the reader's language. Like the server's messages, each is written in both. */

const JAPANESE = document.documentElement.lang.startsWith("ja");

/** @type {(en: string, ja: string) => string} */
export const say = (en, ja) => (JAPANESE ? ja : en);

/** @param {import("../../traffic/live/wire.js").Text} text */
export const local = (text) => say(text.en, text.ja);

/** `12,345` @param {number} count */
export const counted = (count) => count.toLocaleString("en-GB").replace("-", "−");

/** @param {number} count */
export const trainCount = (count) => say(count === 1 ? "1 train" : `${count} trains`, `${count}本`);

/** What was typed, with full-width letters and case ironed out. @param {string} text */
export const folded = (text) => text.normalize("NFKC").trim().toLowerCase();

/** @type {Record<string, string>} */
export const INCIDENT_NAMES = {
  blockage: say("Blockage", "不通"),
  closed_platform: say("Closed platform", "番線使用停止"),
  speed_restriction: say("Speed restriction", "徐行"),
  late_train: say("Late train", "列車遅延"),
  failed_train: say("Failed train", "車両故障"),
};
