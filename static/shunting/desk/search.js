/** Looks further than the patterns, once for each state of the day, and keeps the result while it holds. */

import { failure } from "../../controlroom/live/api.js";
import { JobWatcher } from "../../controlroom/parts/job.js";
import { banner, part, show } from "../../controlroom/support/dom.js";
import { MINUTE } from "../../controlroom/support/time.js";

/** @import { Replanned, View } from "../wire.js" */

/** The forecast drifts, so a result is not offered for longer than this. */
const LONGEST = 5 * MINUTE;
/** Real time between searches that no person's entry has called for. */
const REST_MS = 20_000;

/** Which trains are in trouble. Times are left out, since every report moves them. @param {View} view */
const troubleOf = ({ replanned: { changes, proposal } }) =>
  JSON.stringify([changes.map(({ trains }) => trains).sort(), proposal.unsolved.map(({ words }) => words.en)]);

/** @param {View} view */
const isWorthIt = ({ standing, replanned: { optimal, arrangement, proposal } }) =>
  !optimal && (!!arrangement || standing.delay > 0 || proposal.unsolved.length > 0);

/** When the first move that it changes comes due. @param {Replanned} result @param {number} now */
function expiryOf({ arrangement }, now) {
  const { movements = [], shunts = [], changed = [] } = arrangement ?? {};
  const times = [
    ...movements.filter((each) => changed.includes(each.job) && !each.happened).map(({ time }) => time),
    ...shunts.filter((each) => changed.includes(each.job) && each.state === "waiting").map(({ starts }) => starts),
  ];
  return Math.min(now + LONGEST, ...times.filter((time) => time > now));
}

/** @param {import("./state.js").StationDesk} desk */
export function mountSearch(desk) {
  const watcher = new JobWatcher(part("search"));
  const placeOf = () => `${desk.dayId} ${desk.station} ${desk.edits}`;
  let asked = { place: "", revision: -1, trouble: "", at: 0 };
  let [running, expires] = [false, Infinity];
  const isOverruled = () => asked.place !== placeOf() || desk.logged > asked.revision;

  async function search() {
    const { day, view } = desk;
    if (running || !day || !view) return;
    asked = { place: placeOf(), revision: view.revision, trouble: troubleOf(view), at: performance.now() };
    [running, expires] = [true, Infinity];
    show(part("search-failure"));
    part("search-further").hidden = true;
    const job = await watcher.run(day, `shunting/${desk.query}`, {}).catch(failure);
    running = false;
    if (job instanceof Error) show(part("search-failure"), banner("bad", `✕ ${job.message}`));
    else if (job.result && !isOverruled()) {
      if (job.result.method === "exact") expires = expiryOf(job.result, view.now);
      desk.set({ further: job.result });
    }
    review();
  }

  function review() {
    const { view } = desk;
    const overruled = isOverruled();
    const drifted = !!view && (troubleOf(view) !== asked.trouble || view.now >= expires);
    if (overruled || drifted) desk.set({ further: null });
    if (overruled) show(part("search-failure"));
    if (overruled && running) watcher.stop();
    const wanted = !!view && !running && isWorthIt(view) && desk.may("shunt");
    part("search-further").hidden = !wanted || !!desk.replanned?.optimal;
    const due = overruled || (drifted && performance.now() - asked.at > REST_MS);
    if (wanted && due && view.revision >= desk.logged) search();
  }

  part("search-further").onclick = search;
  desk.watch(["view", "logged", "heartbeat"], review);
}
