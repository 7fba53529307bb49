/** The one way that a decision is made: fill in, see the effect, confirm. */

import { failure, post, submission } from "../../controlroom/live/api.js";
import { el, hint, show } from "../../controlroom/support/dom.js";
import { calendarDate, DAY } from "../../controlroom/support/time.js";
import { local, say } from "../../controlroom/support/words.js";
import { positions } from "../line/positions.js";
import { effectOf } from "./effect.js";
import { Choice, incomplete, option } from "./fields.js";
import { openForm, refusal } from "./frame.js";

/**
 * @import { Failure } from "../../controlroom/live/api.js"
 * @import { Day } from "../live/day.js"
 * @import { Decision, Preview, Stored } from "../live/wire.js"
 * @import { Area, Desk } from "../state.js"
 * @typedef {object} Proposal
 * @property {string} title
 * @property {string} [confirm] the button's words, if it is not an order
 * @property {Day} [day] left out, the dispatcher chooses among the open days
 * @property {Node[]} [fields]
 * @property {(day: Day) => Decision[]} decide reads the fields, and may throw `Incomplete`
 * @property {() => Area} [area] what to shade on the diagram
 * @property {boolean} [moving] what `decide` gives changes as the trains run
 */

const TYPING_MS = 250;
const CONFLICT = 409;

/** @param {Desk} desk @param {Proposal} proposal */
export function propose(desk, proposal) {
  const { title, confirm, day: given, fields = [], decide, area, moving } = proposal;
  const days = dayChoice(desk, given);
  const [notice, effect] = [el("div"), el("div", { class: "effect", "aria-live": "polite" })];
  const go = el("button", { class: "primary" }, confirm ?? say("Give the order", "指令する"));
  const form = openForm(desk, {
    title,
    fields: [days.node, ...fields],
    below: el("div", { class: "stack" }, notice, effect),
    actions: [go],
    submit: store,
  });
  /** @type {{day: Day, send: () => Promise<Stored>} | null} exactly what the effect on screen is of */
  let previewed = null;
  let edits = 0;
  let typing = 0;
  let asked = "";
  let sending = false;

  function invalidate() {
    previewed = null;
    go.disabled = true;
    effect.ariaBusy = "true";
    return ++edits;
  }

  async function preview() {
    const edit = invalidate();
    const current = () => edit === edits && desk.task === form;
    await desk.caughtUp;
    const day = desk.live.find(({ id }) => id === days.value);
    if (!day || !current()) return;
    /** @param {Node | Node[]} content @param {import("../state.js").Supposition | null} supposed */
    const settle = (content, supposed = null) => {
      effect.ariaBusy = "false";
      show(effect, content);
      desk.set({ preview: supposed });
    };
    let decisions, shaded;
    try {
      [decisions, shaded] = [decide(day), area?.()];
    } catch (error) {
      return settle(hint(incomplete(error).message));
    }
    asked = JSON.stringify(decisions);
    if (!effect.hasChildNodes())
      show(effect, hint(say("Working out the effect…", "影響を試算しています…")));
    /** @type {Preview | Error} */
    const answer = await post(`${day.path}previews/`, { decisions }).catch(failure);
    if (!current()) return;
    if (moving) queueMicrotask(keepUp); // the trains may have moved during the request
    if (answer instanceof Error) return settle(refusal(answer.message));
    const after = day.supposing(answer);
    const calls = Object.values(answer.columns).flatMap((patch) => patch.calls);
    settle(effectOf(answer, after), { day: after, before: day, calls, area: shaded });
    previewed = { day, send: submission(day, decisions) };
    go.disabled = false;
  }

  async function store() {
    if (!previewed || go.disabled) return;
    const { day, send } = previewed;
    go.disabled = true;
    sending = true;
    const stored = await send().catch(failure);
    sending = unsure(stored);
    if (!(stored instanceof Error)) {
      if (desk.task === form) desk.begin(null);
      return announce(desk, day, stored);
    }
    const explanation = explain(stored);
    if (desk.task !== form) return desk.set({ outcome: { tone: "bad", lines: [explanation] } });
    show(notice, refusal(explanation));
    if (stored.status === CONFLICT) preview();
    else go.disabled = !previewed;
  }

  form.addEventListener("input", () => {
    invalidate();
    show(notice);
    clearTimeout(typing);
    typing = setTimeout(preview, TYPING_MS);
  });
  preview();

  /** What may have been stored is left alone, so that sending it again still counts once. */
  function keepUp() {
    if (desk.task !== form) return stop();
    const day = desk.live.find(({ id }) => id === days.value);
    if (!day || sending || effect.ariaBusy === "true") return;
    try {
      if (JSON.stringify(decide(day)) !== asked) preview();
    } catch (error) {
      incomplete(error);
      preview();
    }
  }
  const stop = moving ? desk.watch(["live", "task"], keepUp) : () => {};
}

/** Whether a request failed without saying that nothing was stored. @param {Stored | Failure} answer */
const unsure = (answer) => answer instanceof Error && (!answer.status || answer.status >= 500);

/** Say what was stored, and offer to take it back. @param {Desk} desk @param {Day} day @param {Stored} stored */
export function announce(desk, day, { revision: newest, entries, warnings }) {
  desk.caughtUp = desk.reach(day.id, newest);
  const more = entries.length - 1;
  const others = more > 0 ? say(`, and ${more} more`, ` ほか${more}件`) : "";
  const lines = entries.slice(0, 1).map(({ words }) => `✓ ${local(words)}${others}`);
  const count = warnings.length;
  if (count) lines.push(say(`New warnings: ${count}`, `新たな警報 ${count}件`));
  const standing = entries.filter(({ kind }) => kind !== "withdrawal" && kind !== "revise_end");
  const undo = () => withdraw(desk, day, standing.map(({ revision }) => revision).reverse());
  desk.set({
    outcome: { tone: count ? "warn" : "good", lines, undo: standing.length ? undo : undefined },
  });
}

/** @param {Desk} desk @param {Day} day @param {number[]} revisions */
export function withdraw(desk, day, revisions) {
  propose(desk, {
    title: say("Withdraw", "取消"),
    confirm: say("Confirm the withdrawal", "取り消す"),
    day,
    decide: () => revisions.map((entry) => ({ kind: "withdrawal", entry })),
  });
}

/** The open day with the most trains on the line. @param {Desk} desk */
export function busiestDay({ live, present }) {
  const running = (/** @type {Day} */ day) => positions(day, present).length;
  return live.reduce((best, day) => (running(day) >= running(best) ? day : best));
}

/** @param {Desk} desk @param {Day | undefined} given */
function dayChoice(desk, given) {
  const days = given ? [given] : desk.live;
  const options = days.map(({ id, start }) => option(calendarDate(start + DAY / 2), id));
  const choice = new Choice(say("For the trains of", "対象の運転日"), options);
  choice.value = (given ?? busiestDay(desk)).id;
  choice.node.hidden = days.length < 2;
  choice.node.classList.add("wide");
  return choice;
}

/** Why decisions were not stored, or may not have been. @param {Failure} failed */
export function explain(failed) {
  const { message, status } = failed;
  if (status === CONFLICT) return say("Nothing was stored. ", "登録されていません。") + message;
  if (!unsure(failed)) return message;
  const advice = say(
    "It may have been stored. Sending it again is safe: it will count once.",
    "登録済みの可能性があります。再送しても二重には登録されません。",
  );
  return `${message} ${advice}`;
}
