/** The in-car display. Passengers get both languages, whichever the page is in. */

import { el, part, show } from "../controlroom/support/dom.js";
import { openTerminal } from "./terminal/page.js";

/**
 * @import { Text } from "../traffic/live/wire.js"
 * @import { Board } from "./wire.js"
 */

const LANGUAGES = /** @type {const} */ (["ja", "en"]);
const SECONDS_A_LETTER = { ja: 0.22, en: 0.11 };
const SECONDS_TO_CROSS = 6;

const NO_TRAIN = { en: "Not in service", ja: "回送" };
const NO_LINK = {
  en: "Information is not available just now.",
  ja: "ただいま情報を更新できません。",
};
const NEXT = { en: "Next stop", ja: "つぎは" };
const HERE = { en: "This is", ja: "ただいま" };

openTerminal("display", (terminal) => () => {
  // An old stop or an old estimate would mislead, so nothing is shown without a link.
  const board = terminal.link === "live" ? terminal.memory.board : null;
  const sheet = board?.sheets[0];
  const { en, ja } = sheet?.destination ?? NO_TRAIN;
  const bound = sheet ? { en: `For ${en}`, ja: `${ja} 行` } : NO_TRAIN;
  show(part("destination"), board && !board.mismatch && both(bound));
  const stop = board && nextStop(board);
  show(part("stop-label"), stop && both(stop.label));
  show(part("stop"), stop && both(stop.station));
  const messages = board ? terminal.applying.map(({ notice }) => notice.wording.words) : [];
  show(part("messages"), messages.length > 0 && tickers(messages));
  show(part("no-link"), (terminal.link === "silent" || !!board?.mismatch) && both(NO_LINK));
});

/** @param {Board} board */
function nextStop({ sheets, position }) {
  const rows = sheets[0]?.rows ?? [];
  const here = rows.findIndex(({ call }) => call === position?.call);
  if (here < 0) return null;
  const row = rows.slice(here + Number(position?.left)).find((each) => each.stops && each.worked);
  return row ? { station: row.station, label: row === rows[here] ? HERE : NEXT } : null;
}

/** Once only, if it is the same in both. @param {Text} text */
function both(text) {
  const languages = text.ja === text.en ? LANGUAGES.slice(0, 1) : LANGUAGES;
  return languages.map((lang) => el("span", { lang }, text[lang]));
}

/** A line for each language. Its key starts it afresh when its words change. @param {Text[]} messages */
function tickers(messages) {
  const lines = LANGUAGES.map((lang) => {
    const words = [...new Set(messages.map((message) => message[lang]))].join("　◆　");
    return { lang, words };
  });
  return lines.slice(0, lines[0].words === lines[1].words ? 1 : 2).map(({ lang, words }) => {
    const seconds = SECONDS_TO_CROSS + words.length * SECONDS_A_LETTER[lang];
    return el("p", { lang, "data-key": words, style: `--lap:${seconds.toFixed(1)}s` }, words);
  });
}
