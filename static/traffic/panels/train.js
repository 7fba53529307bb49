/** The selected train: its calls, why it is late, and the orders that fit. */

import { failure, get } from "../../controlroom/live/api.js";
import { Latest } from "../../controlroom/live/latest.js";
import { button, el, hint, part, show, walkByArrows } from "../../controlroom/support/dom.js";
import { LATE, lateness, toneOf } from "../../controlroom/support/time.js";
import { local, say } from "../../controlroom/support/words.js";
import { takeOffer } from "../forms/orders.js";
import { typeReport } from "../forms/report.js";
import { callsOf } from "../live/day.js";
import { NONE } from "../live/wire.js";
import { routeColour } from "../support/colours.js";
import { callsTable } from "./calls.js";

/**
 * @import { CallDetail, Offer } from "../live/wire.js"
 * @import { Desk, Place } from "../state.js"
 */

/** A kind of offer that none of them lists goes in the first. */
const GROUPS = [
  { name: say("Train", "運転"), kinds: /** @type {string[]} */ ([]) },
  { name: say("Stock", "車両"), kinds: ["change_working", "swap", "stable", "bring_out", "couple", "uncouple"] },
  { name: say("Report", "状況"), kinds: ["late_train", "failed_train", "override", "report"] },
];

/** @param {Desk} desk */
export function mountTrain(desk) {
  /** @type {Latest<CallDetail>} */
  const details = new Latest(draw);
  const calls = part("train-calls");
  /** Kept while another call's detail is on its way, so that the rows do not jump. */
  let ranges = { day: 0, likely: /** @type {CallDetail["likely"]} */ ([]) };

  function draw() {
    const place = desk.selected;
    if (!place || desk.task) return;
    const { day, call } = place;
    const when = desk.past ? `?at=${day.now}` : "";
    const detail = details.read(`${day.path}calls/${call}/${when}`, `${day.id} ${day.number}`);
    show(part("train-heading"), heading(desk, place));
    if (detail) ranges = { day: day.id, likely: detail instanceof Error ? [] : detail.likely };
    show(calls, callsTable(desk, place, ranges.day === day.id ? ranges.likely : []));
    part("train-detail").ariaBusy = String(!detail);
    if (detail instanceof Error) show(part("train-detail"), hint(detail.message));
    else
      show(
        part("train-detail"),
        detail && [causes(desk, place, detail), delayAhead(desk, place), ...offers(desk, place, detail)],
      );
  }

  desk.watch(["selection", "live", "past", "task", "link"], draw);
  desk.watch(["selection", "task"], () => {
    // What lies ahead matters most, so the call goes to the top, unless it was picked from the table.
    const block = calls.matches(":hover, :focus-within") ? "nearest" : "start";
    calls.querySelector("[aria-current]")?.scrollIntoView({ block });
  });
  walkByArrows(calls, "button");
}

/** @param {Desk} desk @param {Place} place */
function heading(desk, { day, call }) {
  const train = day.trainOf(call);
  const { routes } = day.timetable;
  const delay = day.delay(call);
  const formations = day.formations(call).join(" + ");
  const service = train.empty
    ? say("Empty", "回送")
    : routes[train.route] && local(routes[train.route].name);
  return [
    el(
      "div",
      { class: "title", style: `--route:${routeColour(routes, train.route)}` },
      el("h2", {}, train.number),
      el("span", { class: "hint", title: service }, service),
      lateness(delay) &&
        el("span", { class: `badge ${toneOf(delay)}` }, lateness(delay), say(" min", "分")),
      button("✕", () => desk.select(null), {
        class: "quiet",
        "aria-label": say("Close", "閉じる"),
      }),
    ),
    el(
      "p",
      {},
      day.journey(train),
      formations &&
        el("span", { class: "hint" }, say(` · formation ${formations}`, `　編成 ${formations}`)),
    ),
    working(desk, { day, call }),
  ];
}

/** The trains that its formations work before and after it. @param {Desk} desk @param {Place} place */
function working(desk, { day, call }) {
  const train = day.trainOf(call);
  const links = day.parts.rests.filter(([, , from, to]) => from !== NONE && to !== NONE);
  const own = (/** @type {number} */ other) =>
    train.first_call <= other && other <= train.last_call;
  /** @param {string} label @param {number[]} others */
  const group = (label, others) =>
    others.length > 0 &&
    el(
      "span",
      {},
      label,
      [...new Set(others)].map((other) =>
        button(day.trainOf(other).number, () => desk.reveal({ day, call: other }), {
          class: "link",
        }),
      ),
    );
  return el(
    "p",
    { class: "working hint" },
    group(
      say("Formed from", "前運用"),
      links.flatMap(([, , from, to]) => (own(to) && !own(from) ? from : [])),
    ),
    group(
      say("Forms", "次運用"),
      links.flatMap(([, , from, to]) => (own(from) && !own(to) ? to : [])),
    ),
  );
}

/** @param {Desk} desk @param {Place} place @param {CallDetail} detail */
function causes(desk, { day, call }, { causes: chain }) {
  if (!chain.length) return null;
  const station = day.stationName(call);
  const links = chain.map(({ words, call: at }) =>
    el(
      "li",
      {},
      at === NONE
        ? local(words)
        : button(local(words), () => desk.reveal({ day, call: at }), { class: "plain" }),
    ),
  );
  return el(
    "div",
    { "data-key": "causes" },
    el("h3", {}, say(`Why it is late at ${station}`, `${station}での遅延理由`)),
    el("ol", { class: "causes scroll" }, links),
  );
}

/** A train that is on time here may be running into trouble. @param {Desk} desk @param {Place} place */
function delayAhead(desk, { day, call }) {
  const later = callsOf(day.trainOf(call)).find(
    (other) => other > call && day.delay(other) - day.delay(call) >= LATE,
  );
  if (later === undefined) return null;
  const [station, delay] = [day.stationName(later), day.delay(later)];
  return el(
    "p",
    { class: `ahead toned ${toneOf(delay)}`, "data-key": "ahead" },
    say(`Ahead: ${lateness(delay)} min at ${station}`, `この先 ${station}で${lateness(delay)}分`),
    button(say("Why?", "理由"), () => desk.reveal({ day, call: later }), { class: "link" }),
  );
}

/** @param {Desk} desk @param {Place} place @param {CallDetail} detail */
function offers(desk, place, { offers: offered }) {
  if (desk.past)
    return [
      hint(say("No orders can be given while looking back.", "過去表示中は指令できません。")),
    ];
  /** @type {{kind: string, title: string, open: () => unknown}[]} */
  const actions = (desk.may("dispatch") ? offered : []).map((offer) => {
    return { kind: offer.kind, title: local(offer.title), open: () => take(desk, place, offer) };
  });
  if (desk.may("report")) {
    actions.push({ kind: "report", title: say("Type a report", "実績入力"), open: () => typeReport(desk, place) });
  }
  if (!actions.length) return [];
  const grouped = Map.groupBy(actions, ({ kind }) => GROUPS.find(({ kinds }) => kinds.includes(kind)) ?? GROUPS[0]);
  const rows = [...grouped].map(([{ name }, alike]) =>
    el(
      "div",
      { role: "group", "aria-label": name, "data-key": name },
      el("span", { class: "hint", "aria-hidden": "true" }, name),
      el("div", {}, alike.map(({ kind, title, open }) => button(title, open, { "data-key": kind }))),
    ),
  );
  const station = place.day.stationName(place.call);
  return [
    el("h3", {}, say(`At ${station}`, `${station}での手配`)),
    el("div", { class: "offers", "data-key": "offers" }, rows),
  ];
}

/**
 * The buttons may be a forecast old, so the choices are fetched afresh.
 * @param {Desk} desk @param {Place} place @param {Offer} shown
 */
async function take(desk, place, shown) {
  const { selection } = desk;
  await desk.caughtUp;
  /** @type {CallDetail | Error} */
  const detail = await get(`${place.day.path}calls/${place.call}/`).catch(failure);
  if (desk.selection !== selection || desk.task || desk.past) return;
  const fresh = detail instanceof Error ? [] : detail.offers;
  takeOffer(desk, place, fresh.find(({ kind }) => kind === shown.kind) ?? shown);
}
