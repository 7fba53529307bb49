/** The day's log, newest first. */

import { failure, get } from "../../controlroom/live/api.js";
import { button, el, hint, part, show } from "../../controlroom/support/dom.js";
import { exactClock } from "../../controlroom/support/time.js";
import { local, say } from "../../controlroom/support/words.js";
import { withdraw } from "../forms/propose.js";
import { NONE } from "../live/wire.js";

/**
 * @import { Day } from "../live/day.js"
 * @import { LogRow } from "../live/wire.js"
 * @import { Desk } from "../state.js"
 * @typedef {{version: string, rows: LogRow[], more: boolean}} Listing
 */

const PAGE = 100;

/** @param {Desk} desk */
export function mountLog(desk) {
  /** @type {Map<number, Listing>} by the id of the day */
  const listings = new Map();
  let pages = 1;

  /** An older entry may have been withdrawn, so every page on screen is fetched again. @param {Day} day */
  async function refresh(day) {
    const listing = listings.get(day.id) ?? { version: "", rows: [], more: false };
    const version = `${day.parts.logged} ${pages}`;
    if (listing.version === version) return;
    listings.set(day.id, Object.assign(listing, { version }));
    const rows = await fetchRows(day, pages).catch(failure);
    if (listing.version !== version) return;
    if (rows instanceof Error)
      listing.version = ""; // the next forecast tries again
    else Object.assign(listing, { rows, more: rows.length === pages * PAGE });
    draw();
  }

  function showEarlier() {
    pages++;
    desk.live.forEach(refresh);
  }

  function draw() {
    const entries = desk.days
      .flatMap((day) => (listings.get(day.id)?.rows ?? []).map((row) => ({ day, row })))
      .filter(({ day, row }) => !desk.past || row.time <= day.now)
      .sort((one, other) => other.day.start + other.row.time - one.day.start - one.row.time);
    const more = desk.days.some(({ id }) => listings.get(id)?.more);
    show(
      part("log"),
      entries.map(({ day, row }) => (row.kind === "learned" ? learned : entry)(desk, day, row)),
      more &&
        button(say("Show earlier entries", "さらに前の記録"), showEarlier, { class: "quiet more" }),
      !entries.length &&
        !more &&
        hint(
          say(
            "Nothing yet. Every incident, order and typed report is listed here, with who entered it.",
            "記録はまだありません。支障・指令・手入力の実績を、入力者とともにここに表示します。",
          ),
        ),
    );
  }

  desk.watch(["live"], () => desk.live.forEach(refresh));
  desk.watch(["past", "link"], draw);
}

/** @param {Day} day @param {number} pages */
async function fetchRows(day, pages) {
  /** @type {LogRow[]} */
  const rows = [];
  for (let page = 0; page < pages && rows.length === page * PAGE; page++) {
    const before = page ? `&before=${rows[rows.length - 1].revision}` : "";
    rows.push(...(await get(`${day.path}log/?limit=${PAGE}${before}`)));
  }
  return rows;
}

/** @param {Desk} desk @param {Day} listed @param {LogRow} row */
function entry(desk, { id, start }, { revision, time, author, words, call, withdrawn }) {
  const reveal = () => {
    const day = desk.days.find((open) => open.id === id);
    if (day && call !== NONE) desk.reveal({ day, call });
    else desk.set({ spotlight: { instant: start + time, stations: [] } });
  };
  const note = [author, withdrawn && say("withdrawn since", "取消済み")]
    .filter(Boolean)
    .join(" · ");
  return button(
    [
      el("span", { class: "when" }, exactClock(start + time)),
      el(
        "span",
        {},
        el(withdrawn ? "s" : "span", {}, local(words)),
        el("small", { class: "hint" }, note),
      ),
    ],
    reveal,
    { class: "entry plain", "data-key": `${id} ${revision}` },
  );
}

/**
 * The system's own entry. It is no order, so the list of those in force does not offer it.
 * @param {Desk} desk @param {Day} listed @param {LogRow} row
 */
function learned(desk, { id, start }, { revision, time, words, withdrawn }) {
  const takeBack = () => {
    const day = desk.live.find((open) => open.id === id);
    if (day) withdraw(desk, day, [revision]);
  };
  const note = [say("Entered by the system", "システムによる登録"), withdrawn && say("withdrawn since", "取消済み")];
  return el(
    "div",
    { class: "entry", "data-key": `${id} ${revision}` },
    el("span", { class: "when" }, exactClock(start + time)),
    el(
      "div",
      { class: "body" },
      el(
        "span",
        {},
        el(withdrawn ? "s" : "span", {}, local(words)),
        el("small", { class: "hint" }, note.filter(Boolean).join(" · ")),
      ),
      !withdrawn &&
        desk.may("dispatch") &&
        el("span", { class: "actions" }, button(say("Withdraw", "取消"), takeBack)),
    ),
  );
}
