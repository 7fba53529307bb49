/** Which connections to hold: worked out when one breaks, or on request. */

import { failure } from "../../controlroom/live/api.js";
import { JobWatcher } from "../../controlroom/parts/job.js";
import { button, part, show } from "../../controlroom/support/dom.js";
import { say } from "../../controlroom/support/words.js";
import { busiestDay } from "../forms/propose.js";
import { DEPARTED } from "../live/wire.js";
import { dismissal, offerRow, sourced } from "./offer.js";
import { adviceRow } from "./row.js";

/**
 * @import { Offer } from "./offer.js"
 * @import { Day } from "../live/day.js"
 * @import { Desk } from "../state.js"
 */

const TITLE = say("Connections", "接続");
/** Orders come in bursts, and the solver should answer who goes first before this. */
const QUIET_MS = 4000;
const NOTHING = say(
  "Holding a connection would not save passengers any time.",
  "接続待ちで旅客損失を減らせる列車はありません。",
);

/** @param {Day} day */
const broken = (day) =>
  day.parts.warnings
    .filter(({ id }) => id.startsWith("connection"))
    .map(({ id }) => `${day.id} ${day.parts.logged} ${id}`);

/** @param {Desk} desk */
export function mountConnections(desk) {
  const watcher = new JobWatcher(part("connections-job"));
  /** @type {Set<string>} each broken connection is searched for once in a state of the log */
  const tried = new Set();
  /** @type {{day: Day, answer: Offer | Error, requested: boolean} | null} */
  let result = null;
  let busy = false;
  let timer = 0;

  /** @param {Day} day @param {boolean} requested */
  async function search(day, requested) {
    // A search that no one asked for takes no room until it has something to say.
    if (requested) part("connections-search").hidden = false;
    if (busy) return;
    for (const each of broken(day)) tried.add(each);
    busy = true;
    if (requested) dismiss();
    const answer = await watcher
      .run(day, "connections/", {})
      .then((job) => job.result && sourced(day, job.result))
      .catch(failure);
    result = answer && { day, answer, requested: !part("connections-search").hidden };
    part("connections-search").hidden = true;
    busy = false;
    // Someone is waiting for an answer, and this one is for a day that has changed or gone.
    if (result?.requested && !unchanged(day) && desk.live.length) search(busiestDay(desk), true);
    else follow();
  }

  /** The day as it now stands, unless something has been entered since. @param {Day} day */
  const unchanged = (day) =>
    desk.live.find(({ id, parts }) => id === day.id && parts.logged === day.parts.logged);

  function dismiss() {
    result = null;
    show(part("connections"));
  }

  function row() {
    const day = result && unchanged(result.day);
    if (!result || !day) return null;
    const { answer, requested } = result;
    const close = () => {
      dismiss();
      part("diagram").focus();
    };
    if (answer instanceof Error) {
      const again = button(say("Try again", "再試行"), () => search(day, true));
      return adviceRow("failed", TITLE, [`✕ ${answer.message}`], [again, dismissal(close)]);
    }
    const { steps } = answer.proposal;
    if (!steps.length) return requested && adviceRow("none", TITLE, [NOTHING], [dismissal(close)]);
    const calls = steps.flatMap((step) => step.decisions).map(({ call }) => call);
    const gone = calls.every((call) => day.is(call, DEPARTED));
    return !gone && offerRow(desk, day, TITLE, answer, close);
  }

  const due = () =>
    desk.may("dispatch") && desk.live.find((day) => broken(day).some((each) => !tried.has(each)));

  function follow() {
    show(part("connections"), desk.may("dispatch") && row());
    if (timer || !due()) return;
    timer = setTimeout(() => {
      timer = 0;
      const day = due();
      if (day) search(day, false);
    }, QUIET_MS);
  }

  part("choose-connections").onclick = () => search(busiestDay(desk), true);
  desk.watch(["live", "past", "link"], follow);
}
