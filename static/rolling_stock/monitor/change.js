/** Change support: the other trains that a formation could work next, and what each would do. */

import { Latest } from "../../controlroom/live/latest.js";
import { badge, banner, button, control, el, hint, part, show } from "../../controlroom/support/dom.js";
import { lateness, toneOf } from "../../controlroom/support/time.js";
import { local, say } from "../../controlroom/support/words.js";
import { journey, signsOf } from "./words.js";

/**
 * @import { Departure, Options } from "../wire.js"
 * @import { Monitor } from "./state.js"
 */

/** Each departure costs the server a forecast, so the mere passing of time asks seldom. */
const AGEING_MS = 15_000;

/** @param {Monitor} monitor @param {import("../../controlroom/parts/sender.js").Sender} sender */
export function mountChange(monitor, sender) {
  /** @type {Latest<Options>} */
  const latest = new Latest(draw);

  function draw() {
    if (monitor.panel !== "change") return;
    const { formation, day } = monitor;
    // What follows a train can be changed until the next one has left.
    const open = (formation?.bars ?? []).filter((_, n, bars) => !bars[n + 1]?.begun);
    const chosen = open.find(({ call }) => call === monitor.call) ?? open[0];
    const trains = open.map((bar) => {
      const words = `${signsOf(bar)}${bar.train} ${journey(bar)} ${monitor.clock(bar.arrives)}`;
      return el("option", { value: bar.call, "data-key": bar.call }, words);
    });
    show(part("train"), trains);
    part("window").hidden = !chosen;
    if (!chosen || !day) {
      const words = say(
        "Click a train in the chart, or type its number in the search box and press Enter.",
        "運用図で列車を選ぶか、検索欄に列車番号を入力して Enter を押してください。",
      );
      return show(part("departures"), hint(words));
    }
    control("train").value = String(chosen.call);
    const [earlier, later] = [control("earlier"), control("later")];
    if (!earlier.validity.valid || !later.validity.valid) {
      return show(part("departures"), hint(say("Give whole minutes, from 0 to 240.", "0〜240の整数で入力してください。")));
    }
    const window = `earlier=${earlier.valueAsNumber}&later=${later.valueAsNumber}`;
    const version = `${day.id} ${monitor.logged} ${Math.floor(performance.now() / AGEING_MS)}`;
    const answer = latest.read(`${day.path}calls/${chosen.call}/onward/?${window}`, version);
    if (!answer) show(part("departures"), hint(say("Working it out…", "試算しています…")));
    else if (answer instanceof Error) show(part("departures"), banner("bad", answer.message));
    else show(part("departures"), content(answer));
  }

  /** @param {Options} options */
  function content({ revision, train, terminus, arrives, formations, departures }) {
    const [who, place, time] = [formations.join("+"), local(terminus), monitor.clock(arrives)];
    const lead = say(`${who} reaches ${place} as ${train} at ${time}.`, `${who}は${train}で${place}に${time}着。`);
    const none = say("Nothing leaves in this window. Widen it.", "この時間帯の始発列車はありません。範囲を広げてください。");
    const denied = say("A dispatcher gives the order.", "運用変更の指令は輸送指令が行います。");
    return [
      el("p", {}, lead, " ", !monitor.has("dispatch") && el("span", { class: "hint" }, denied)),
      ...departures.map((each) => card(each, revision)),
      !departures.length && hint(none),
    ];
  }

  /** @param {Departure} departure @param {number} revision */
  function card(departure, revision) {
    const { call, train, time, destination, formations, present, refused, decision } = departure;
    const order = button(say("Give the order", "指令する"), () => sender.send([decision], revision), {
      "aria-label": say(`Give the order: work ${train} next`, `指令する：${train}に充当`),
      disabled: !monitor.may("dispatch"),
    });
    const whose = formations.join("+") || say("no formation", "編成なし");
    const title = el(
      "span",
      {},
      el("strong", {}, `${monitor.clock(time)} ${train}`),
      ` → ${local(destination)} `,
      el("span", { class: "hint" }, `(${whose})`),
    );
    const action = present ? badge("", say("As now", "現行")) : !refused && monitor.has("dispatch") && order;
    return el("article", { "data-key": call }, el("header", {}, title, action), !present && effects(departure));
  }

  part("train").onchange = () => monitor.select(monitor.name, { call: Number(control("train").value) });
  part("earlier").oninput = part("later").oninput = draw;
  monitor.watch(["fleet", "name", "call", "panel", "logged", "link"], draw);
}

/** @param {Departure} departure */
function effects({ refused, raised, cleared, added_delay: delay }) {
  /** @type {(tone: string, words: string) => HTMLElement} */
  const line = (tone, words) => el("p", { class: `toned ${tone}` }, words);
  if (refused) return [hint(`✕ ${local(refused)}`)];
  const late = lateness(delay);
  const lines = [
    ...cleared.map(({ words }) => line("good", say("✓ Clears: ", "✓ 解消：") + local(words))),
    ...raised.map(({ words }) => line("bad", say("▲ Causes: ", "▲ 発生：") + local(words))),
    ...(late ? [line(toneOf(delay), say(`Delay: up to ${late} min`, `遅延：最大 ${late}分`))] : []),
  ];
  return lines.length ? lines : [hint(say("No warning changes, and no delay.", "警報の増減、遅延ともにありません。"))];
}
