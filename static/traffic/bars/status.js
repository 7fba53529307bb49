/** How far the forecast can be trusted: its feed, and what is derived. */

import { el, part, show } from "../../controlroom/support/dom.js";
import { local, say } from "../../controlroom/support/words.js";

/** @import { Desk } from "../state.js" */

const FEEDS = {
  live: "",
  quiet: say(
    "The feed has gone quiet: trains are taken to run as forecast.",
    "実績の受信が途絶えています。列車は予測どおり走行したものとみなします。",
  ),
  none: say(
    "No feed of train reports: trains are taken to run as forecast.",
    "実績の受信がありません。列車は予測どおり走行したものとみなします。",
  ),
};

/** @type {Record<string, string>} */
const DERIVED = {
  passes: say("passing times", "通過時刻"),
  tracks: say("tracks", "番線"),
  lines: say("running lines", "線路数"),
  sidings: say("turnbacks and sidings", "折返し・留置設備"),
  workings: say("workings", "車両運用"),
  spares: say("spare formations", "予備編成"),
};

/** @param {Desk} desk */
export function mountStatus(desk) {
  desk.watch(["heartbeat", "live"], () => show(part("blank"), blank(desk)));
  desk.watch(["live", "past"], () => {
    // A day whose trains have not begun, or have ended, has no reports to miss.
    const feeds = desk.days.map(({ parts }) => parts.feed);
    const feed = feeds.includes("live") ? "live" : feeds.includes("quiet") ? "quiet" : feeds[0];
    show(part("feed"), FEEDS[feed] && el("p", { class: "notice warn" }, FEEDS[feed]));
    show(part("provenance"), provenance(desk));
  });
}

/** What stands in for the diagram while there is none. @param {Desk} desk */
function blank({ heartbeat, live }) {
  if (live.some(({ planned }) => planned.trains.length)) return null;
  if (!heartbeat || heartbeat.days.length > live.length)
    return say("Loading the day…", "ダイヤを読み込んでいます…");
  return say(
    "No trains run today. Start the system with a timetable that covers today: controlroom serve TIMETABLE",
    "本日の列車がありません。本日を含む時刻表を指定して起動してください：controlroom serve TIMETABLE",
  );
}

/** @param {Desk} desk */
function provenance({ live }) {
  const { derived = [], notes = [] } = live.at(-1)?.timetable ?? {};
  const names = derived.map((name) => DERIVED[name] ?? name).join(say(", ", "、"));
  part("derived").hidden = !names && !notes.length;
  return [
    names &&
      el(
        "p",
        {},
        say(
          `The timetable does not give these, so they are derived from it and may differ from the real railway: ${names}.`,
          `次の項目は時刻表に記載がないため推定したもので、実際と異なる場合があります：${names}。`,
        ),
      ),
    notes.length > 0 &&
      el(
        "ul",
        { class: "hint" },
        notes.map((note) => el("li", {}, local(note))),
      ),
  ];
}
