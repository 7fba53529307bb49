/** Passenger information: the messages being shown, and withdrawing them. */

import { failure, submission } from "../../controlroom/live/api.js";
import { Latest } from "../../controlroom/live/latest.js";
import { banner, button, el, hint, part, show } from "../../controlroom/support/dom.js";
import { clock } from "../../controlroom/support/time.js";
import { say } from "../../controlroom/support/words.js";
import { dotted } from "../words.js";
import { mountComposer } from "./composer.js";

/**
 * @import { DayHeading } from "../../controlroom/live/desk.js"
 * @import { LogRow } from "../../traffic/live/wire.js"
 */

/** @param {import("./state.js").Monitor} monitor */
export function mountPassengers(monitor) {
  /** @type {Latest<LogRow[]>} */
  const log = new Latest(draw);
  let edits = 0;

  /** @param {string} tone @param {string} words */
  function report(tone, words) {
    show(part("message-outcome"), banner(tone, words));
    edits++;
    draw();
  }

  function draw() {
    const { day } = monitor;
    if (monitor.panel !== "passengers" || !day) return;
    const rows = log.read(`${day.path}log/?limit=1000`, `${monitor.age} ${edits}`);
    if (rows instanceof Error) show(part("messages"), banner("bad", rows.message));
    if (!rows || rows instanceof Error) return;
    const shown = standing(rows).filter(
      ([{ detail }]) => day.start + detail.until > monitor.present,
    );
    const none = say("No message is being shown.", "案内中の旅客情報はありません。");
    show(
      part("messages"),
      shown.length ? shown.map((versions) => entry(day, versions)) : hint(none),
    );
  }

  /** @param {DayHeading} day @param {LogRow[]} versions */
  function entry(day, versions) {
    const [{ revision, time, author, detail }] = versions;
    const span = `${clock(day.start + time)}–${clock(day.start + detail.until)}`;
    const takeBack = button(say("Withdraw", "取消"), () => withdraw(day, versions));
    return el(
      "article",
      { "data-key": revision },
      el("header", {}, hint(dotted(span, author)), monitor.may("dispatch") && takeBack),
      ["en", "ja"].map((lang) => detail[lang] && el("p", { lang }, detail[lang])),
    );
  }

  /** All its versions go, or the one before would come back. @param {DayHeading} day @param {LogRow[]} versions */
  async function withdraw({ path, revision }, versions) {
    const seen = { path, revision: Math.max(revision, versions[0].revision) };
    const decisions = versions.map((row) => ({ kind: "withdrawal", entry: row.revision }));
    const stored = await submission(seen, decisions)().catch(failure);
    if (stored instanceof Error) report("bad", stored.message);
    else report("good", say("✓ Withdrawn from the trains.", "✓ 案内を取り消しました。"));
  }

  monitor.watch(["heartbeat", "panel", "date"], draw);
  if (monitor.has("dispatch")) mountComposer(monitor, report);
}

/** Each message with those about the same incident that it replaced, newest first. @param {LogRow[]} rows */
function standing(rows) {
  const gone = new Set(rows.filter(({ withdrawn }) => withdrawn).map(({ revision }) => revision));
  const messages = rows.filter(
    ({ kind, withdrawn, detail }) =>
      kind === "announcement" && !withdrawn && !gone.has(detail.incident),
  );
  return [...Map.groupBy(messages, ({ detail, revision }) => detail.incident ?? revision).values()];
}
