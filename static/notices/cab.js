/** The cab screen. */

import { badge, button, el, hint, part, show } from "../controlroom/support/dom.js";
import { mountTabs } from "../controlroom/support/tabs.js";
import { calendarDate, clock } from "../controlroom/support/time.js";
import { local, say } from "../controlroom/support/words.js";
import { mountCard, versionName } from "../crew/card/card.js";
import { banners } from "./cab/banners.js";
import { askCrew, askTrain, offerDuties } from "./cab/dialogs.js";
import { Sound } from "./cab/sound.js";
import { Stage } from "./cab/stage.js";
import { queue, standing } from "./cab/standing.js";
import { timetables } from "./cab/timetable.js";
import { openTerminal } from "./terminal/page.js";
import { crewName, dotted, gist, numbered } from "./words.js";

/**
 * @import { Kept } from "./terminal/memory.js"
 * @import { News, Terminal } from "./terminal/terminal.js"
 */

const CHIME_AGAIN_MS = 20_000;

openTerminal("cab", (terminal) => {
  const { memory } = terminal;
  const stage = new Stage(terminal, draw);
  const sound = new Sound(() => draw());
  const asks = (/** @type {Kept} */ kept) => standing(kept, memory).asks;
  const noCard = say(
    "Sign on with a duty of today’s roster, and its card loads here.",
    "本日の行路で乗務登録すると、行路表を表示します。",
  );
  const drawCard = mountCard(part("card"), noCard);
  let place = "";

  mountTabs(part("tabs"), () => {
    place = "";
    draw();
  });
  part("crew").onclick = () => askCrew(terminal);
  part("train").onclick = () => askTrain(terminal);
  setInterval(() => {
    if (!part("screen").hidden && terminal.applying.some(asks)) sound.play("instruction");
  }, CHIME_AGAIN_MS);

  /** @param {News} news */
  function announce({ fresh, near, recalled }) {
    if (fresh.length || near.length) stage.announce([...fresh, ...near]);
    if (fresh.some(asks) || recalled.length) sound.play("instruction");
    else if (near.length) sound.play("reminder");
    else if (fresh.length) sound.play("information");
  }

  /** @param {Kept} kept @param {string} [when] */
  function entry(kept, when) {
    const { id, number, train, wording } = kept.notice;
    const { tone, words } = standing(kept, memory);
    const unread = !when && !kept.read && !asks(kept);
    const cells = [
      el("strong", {}, local(wording.title)),
      badge(unread ? "warn" : tone, unread ? say("● New", "● 新着") : words),
      el("span", {}, dotted(when, numbered(number), train, gist(wording))),
    ];
    const state = { "data-key": id, "aria-pressed": String(kept === stage.shown) };
    return button(cells, () => stage.pick(kept), { class: "entry", ...state });
  }

  /** @param {Kept} kept */
  function pastEntry(kept) {
    const date = calendarDate(kept.at);
    return entry(kept, `${date === calendarDate(terminal.now) ? "" : date} ${clock(kept.at)}`);
  }

  /** The timetable moves only when the train does, so that the crew can read ahead. */
  function followTrain() {
    const present = `${memory.board?.position?.call} ${memory.board?.sheets.length}`;
    if (present === place) return;
    place = present;
    part("timetable").querySelector("[aria-current]")?.scrollIntoView({ block: "start" });
  }

  /** @param {News} [news] */
  function draw(news) {
    if (news) announce(news);
    const { crew, board, typed, kept } = memory;
    show(part("train"), typed || board?.sheets[0]?.train || say("No train", "列車なし"));
    show(
      part("crew"),
      el("span", {}, crew ? crewName(crew, crew.name) : say("Sign on", "乗務登録")),
    );
    part("crew").classList.toggle("primary", !crew);
    offerDuties(board);
    part("sound").hidden = sound.on;
    show(part("banners"), banners(terminal));
    stage.draw();
    const applying = queue(terminal);
    const others = applying.some((each) => each !== stage.shown);
    show(part("applying"), others && applying.map((each) => entry(each)));
    show(part("timetable"), timetables(board));
    followTrain();
    // With no link, the board may still have the last crew's.
    const card = board?.card?.duty === crew?.duty ? board?.card : null;
    drawCard(card);
    show(part("card-version"), card && badge(card.version > 1 ? "warn" : "", versionName(card)));
    if (part("history").hidden) return;
    const nothing = say("No notice has come to this cab yet.", "受信した通告はまだありません。");
    show(part("history"), kept.length ? kept.toReversed().map(pastEntry) : hint(nothing));
  }

  return draw;
});
