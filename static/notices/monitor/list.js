/** The day's notices, with what is outstanding first, and the filters over them. */

import { API } from "../../controlroom/live/api.js";
import { Latest } from "../../controlroom/live/latest.js";
import {
  badge,
  banner,
  button,
  control,
  el,
  hint,
  part,
  show,
  walkByArrows,
} from "../../controlroom/support/dom.js";
import { clock, exactClock } from "../../controlroom/support/time.js";
import { local, say } from "../../controlroom/support/words.js";
import { addressee, gist } from "../words.js";
import { stateBadge } from "./steps.js";

/**
 * @import { NoticeList, NoticeRow } from "../wire.js"
 * @import { Monitor } from "./state.js"
 */

const PAGE = 200;
const LONGEST = 1000;
const FILTERS = ["show", "kind", "find"];

/** @param {Monitor} monitor @param {(number: number) => void} select */
export function mountList(monitor, select) {
  /** @type {Latest<NoticeList>} */
  const latest = new Latest(draw);
  let limit = PAGE;
  /** @type {unknown} */
  let drawn = null;

  function draw() {
    const { day } = monitor;
    if (!day) {
      show(part("rows"));
      const closed = say("No service day is open.", "運転中の運転日がありません。");
      return show(part("below"), monitor.heartbeat && hint(closed));
    }
    const wanted = FILTERS.map((name) => [name, control(name).value.normalize("NFKC")]);
    const query = new URLSearchParams(wanted);
    part("csv").setAttribute("href", `${API}${day.path}notices.csv?${query}`);
    const answer = latest.read(`${day.path}notices/?${query}&limit=${limit}`, monitor.version);
    if (answer instanceof Error) show(part("below"), banner("bad", answer.message));
    if (!answer || answer instanceof Error || answer === drawn) return;
    drawn = answer;
    const { notices } = answer;
    const stop = notices.find(({ number }) => number === monitor.number) ?? notices[0];
    show(
      part("rows"),
      notices.map((notice) => row(notice, day.start, notice === stop)),
    );
    show(part("below"), below(answer));
  }

  /** @param {NoticeRow} notice @param {number} start @param {boolean} tabStop */
  function row(notice, start, tabStop) {
    const { id, number, kind, subject, formations, wording, issued, due, ended, alarm } = notice;
    const summary = gist(wording, subject === "duty");
    const pick = button(String(number), () => {}, { class: "plain", tabindex: tabStop ? 0 : -1 });
    return el(
      "tr",
      {
        class: alarm ? "bad" : ended && "over",
        "data-key": id,
        "aria-current": number === monitor.number && "true",
        onclick: () => select(number),
      },
      el("th", { scope: "row" }, pick),
      el("td", {}, exactClock(start + issued)),
      el("td", {}, el("strong", {}, addressee(notice))),
      el("td", {}, subject === "duty" ? say("Handheld", "乗務員端末") : formations.join(" + ") || "—"),
      el("td", { class: "wide" }, el("strong", {}, local(wording.title)), " ", summary),
      el("td", {}, kind !== "passenger" && clock(start + due)),
      el("td", {}, stateBadge(notice)),
    );
  }

  /** @param {NoticeList} list */
  function below({ total, notices: { length } }) {
    if (length < total) {
      const more = () => {
        limit += PAGE;
        draw();
      };
      return [
        hint(
          say(
            `${length} of ${total}. The CSV has them all.`,
            `${total}件中${length}件を表示。CSV には全件が入ります。`,
          ),
        ),
        limit < LONGEST && button(say("Show more", "さらに表示"), more),
      ];
    }
    if (total) return [];
    const filtered =
      control("show").value !== "all" || control("kind").value || control("find").value;
    const none = say(
      "No notices yet. Each order or incident entered at the dispatcher’s desk sends its own.",
      "通告はまだありません。指令卓で指令や支障を入力すると、自動で通告されます。",
    );
    return [
      hint(filtered ? say("No notice fits these filters.", "該当する通告はありません。") : none),
    ];
  }

  for (const name of FILTERS) part(name).oninput = draw;
  walkByArrows(part("rows"), "button");
  monitor.watch(["heartbeat", "changes", "date"], draw);
  monitor.watch(["number"], () => {
    drawn = null;
    draw();
  });
  monitor.watch(["bulletins", "date"], () => show(part("counts"), counts(monitor)));
}

/** Of the whole day, whatever the filters. @param {Monitor} monitor */
function counts({ bulletins, day }) {
  const view = bulletins.find((each) => each.source === "notices" && each.day === day?.id)?.view;
  if (!view) return [];
  const { alarms, outstanding } = view;
  return [
    alarms > 0 && badge("bad", say(`▲ Alarms: ${alarms}`, `▲ 警報 ${alarms}件`)),
    outstanding > 0
      ? badge("warn", say(`○ Outstanding: ${outstanding}`, `○ 未完了 ${outstanding}件`))
      : badge("good", say("✓ Nothing outstanding", "✓ 未完了なし")),
  ];
}
