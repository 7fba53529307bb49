/** The arrivals in order, and the shunts that staff mark. Both follow the plan as it stands. */

import { button, el, part, show, walkByArrows } from "../../controlroom/support/dom.js";
import { lateness, toneOf } from "../../controlroom/support/time.js";
import { say } from "../../controlroom/support/words.js";
import { keyOf } from "./state.js";
import { neighbourOf, platformOf, purposeOf, STATES, wayOf } from "./words.js";

/** @import { Arrangement, Shunt } from "../wire.js" */

/** How long, in seconds, what is over stays listed. */
const LINGER = 180;

/** @param {import("./state.js").StationDesk} desk @param {import("../../controlroom/parts/sender.js").Sender} sender */
export function mountLists(desk, sender) {
  /** @param {Arrangement} plan @param {number} now @param {number} revision */
  function draw(plan, now, revision) {
    const [changed, chosen] = [desk.changedJobs(plan), desk.selectedJob(plan)];
    /** @type {(key: string, job: number, over: boolean, ...cells: HTMLElement[]) => HTMLElement} */
    const row = (key, job, over, ...cells) =>
      el("tr", { "data-key": key, class: over && "over", "aria-current": job === chosen && "true" }, cells);
    /** @type {(job: number, words: string, index: number) => HTMLElement} */
    const name = (job, words, index) =>
      button([changed.has(job) && el("span", { class: "toned warn" }, "⇄"), words], () => desk.select(plan, job), {
        class: "plain name",
        tabindex: index ? -1 : 0,
      });

    const arrivals = plan.movements.filter((each) => !each.outward && (!each.happened || each.time > now - LINGER));
    const arrivalRows = arrivals.map((each, index) => {
      const late = each.time - each.planned;
      return row(
        keyOf(each),
        each.job,
        each.happened,
        el("th", { scope: "row" }, name(each.job, each.train, index), each.happened && " ✓"),
        el("td", { class: "wide", title: neighbourOf(each) }, neighbourOf(each)),
        el("td", {}, platformOf(each)),
        el("td", { class: "hint" }, desk.clock(each.planned)),
        el("td", { class: `toned ${toneOf(late)}` }, `${desk.clock(each.time)} ${lateness(late)}`),
      );
    });

    /** @param {Shunt} shunt */
    function marker({ mark, state, formation, siding, outward, train }) {
      if (state === "done" || !siding || !desk.has("shunt")) return false;
      const next = state === "begun" ? "done" : "begun";
      const words = next === "done" ? say("Done", "完了") : say("Begin", "開始");
      const coming = outward && plan.movements.some((m) => m.train === train && !m.outward && !m.happened);
      return button(words, () => sender.send([{ ...mark, state: next }], revision), {
        class: next === "done" && "primary",
        "aria-label": `${words}: ${formation} ${train}`,
        title: coming && say("Its train has not arrived yet.", "列車がまだ到着していません。"),
        disabled: coming || !desk.may("shunt"),
      });
    }
    const shunts = plan.shunts.filter((each) => each.state === "begun" || each.ends > now - LINGER);
    const shuntRows = shunts.map((each, index) =>
      row(
        JSON.stringify(each.mark),
        each.job,
        each.state === "done",
        el("th", { scope: "row" }, desk.clock(each.starts)),
        el("td", { class: "wide" }, name(each.job, `${each.formation} ${purposeOf(each)}`, index)),
        el("td", {}, wayOf(each)),
        el("td", { class: "mark" }, el("small", {}, STATES[each.state]), marker(each)),
      ),
    );

    const none = el("tr", {}, el("td", { colspan: 5, class: "hint" }, say("None in the next two hours.", "2時間以内にはありません。")));
    show(part("arrival-rows"), arrivalRows.length ? arrivalRows : none);
    show(part("shunt-rows"), shuntRows.length ? shuntRows : /** @type {HTMLElement} */ (none.cloneNode(true)));
  }

  const bodies = [part("arrival-rows"), part("shunt-rows")];
  for (const body of bodies) walkByArrows(body, "button.name");
  desk.watch(["view", "further", "selected", "link"], () => {
    if (desk.view) draw(desk.view.standing, desk.view.now, desk.view.revision);
    else bodies.forEach((body) => show(body));
  });
}
