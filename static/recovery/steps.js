/** The chosen plan: what it leaves unsolved, and its steps for each desk. */

import { SEVERITIES } from "../controlroom/parts/warnings.js";
import { badge, button, el, hint, part, show, walkByArrows } from "../controlroom/support/dom.js";
import { mountTabs } from "../controlroom/support/tabs.js";
import { clock } from "../controlroom/support/time.js";
import { local, say } from "../controlroom/support/words.js";
import { NONE } from "../traffic/live/wire.js";
import { columnName, kindName } from "./words.js";

/**
 * @import { RecoveryDesk } from "./state.js"
 * @import { Plan, Step } from "./wire.js"
 */

const DESKS = ["trains", "station", "crews"];

/** @param {RecoveryDesk} desk */
export function mountSteps(desk) {
  mountTabs(part("desks-of-steps"));
  for (const list of ["remaining", ...DESKS.map((name) => `${name}-steps`)]) {
    walkByArrows(part(list), "button");
    // A hundred steps are one stop of the Tab key, so that Accept is within reach.
    part(list).addEventListener("focusin", () => leaveOneStop(part(list)));
  }
  // Whoever starts to read a plan has picked it: it must not change under them.
  for (const event of ["focusin", "pointerdown", "wheel"]) {
    const hold = () => desk.set({ picked: desk.column });
    part("chosen").addEventListener(event, hold, { passive: true });
  }

  desk.watch(["columns", "picked", "wishes", "spotlight", "sent", "link"], () => {
    const plan = desk.column > 0 ? desk.chosen : undefined;
    part("chosen").hidden = !plan;
    part("no-steps").hidden = !!plan;
    part("no-steps").textContent = desk.chosen
      ? say("Waiting needs no orders, so there is nothing to accept.", "待つ場合、承認する指令はありません。")
      : say("A plan’s steps are listed here.", "選択した案の手配をここに表示します。");
    show(
      part("chosen-title"),
      desk.chosen ? columnName(desk.column) : say("Steps", "手配"),
      plan && el("span", {}, local(plan.title)),
      plan?.pattern && el("small", { class: "hint" }, say("From the pattern: ", "パターン：") + plan.pattern),
    );
    if (!plan) return;
    drawRemaining(desk, plan);
    for (const name of DESKS) {
      const steps = plan.steps.filter((step) => step.desk === name).sort((a, b) => a.time - b.time);
      const none = !steps.length && hint(say("Nothing changes here.", "変更はありません。"));
      show(part(`${name}-count`), String(steps.length));
      show(part(`${name}-steps`), steps.map((step) => stepRow(desk, step)), none);
      leaveOneStop(part(`${name}-steps`));
    }
  });
}

/** @param {HTMLElement} list */
function leaveOneStop(list) {
  const buttons = [...list.querySelectorAll("button")];
  const stop = buttons.find((each) => each === document.activeElement) ?? buttons[0];
  for (const each of buttons) each.tabIndex = each === stop ? 0 : -1;
}

/** @param {RecoveryDesk} desk @param {Plan} plan */
function drawRemaining(desk, { remaining }) {
  const groups = [...Map.groupBy(remaining, ({ kind }) => kindName(kind))];
  const counts = groups.map(([name, alike]) => {
    const { severity } = alike[0]; // the most urgent come first
    return badge(SEVERITIES[severity].tone, `${severity === "urgent" ? "▲" : "●"} ${name} ${alike.length}`);
  });
  show(
    part("remaining-counts"),
    remaining.length
      ? [el("h3", {}, say("Still unsolved", "残る警報")), ...counts]
      : badge("good", say("✓ Nothing is left unsolved", "✓ 残る警報はありません")),
  );
  show(
    part("remaining"),
    groups.flatMap(([name, alike]) => [
      el("h3", {}, `${name} (${alike.length})`),
      ...alike.map((warning) =>
        el(
          "div",
          { class: `step ${SEVERITIES[warning.severity].tone}`, title: local(warning.advice) },
          timed(desk, warning),
        ),
      ),
    ]),
  );
  leaveOneStop(part("remaining"));
}

/**
 * A click shows its train on the diagram.
 * @param {RecoveryDesk} desk @param {Pick<Step, "time" | "call" | "words">} subject @param {string} [note]
 */
function timed(desk, { time, call, words }, note) {
  const drawn = call !== NONE && call < (desk.live?.state.length ?? 0);
  const cells = [el("time", {}, clock((desk.day?.start ?? 0) + time)), el("span", {}, local(words), note && hint(note))];
  return button(cells, () => desk.set({ spotlight: drawn ? call : null }), {
    class: "plain",
    "aria-current": call === desk.spotlight && "true",
  });
}

/** @param {RecoveryDesk} desk @param {Step} step */
function stepRow(desk, step) {
  /** @param {"pinned" | "forbidden"} how @param {string} label */
  const wish = (how, label) =>
    button(label, () => desk.toggleWish(step, how), {
      class: how,
      "aria-pressed": String(desk.wishFor(step)?.how === how),
      "aria-description": local(step.words),
    });
  const open = step.gist.length > 0 && desk.may("dispatch") && !desk.sent;
  /** @type {{duty: string}[]} */
  const duties = step.decisions.flatMap((decision) => decision.duties ?? []);
  const names = duties.map(({ duty }) => duty).sort((a, b) => a.localeCompare(b, "en", { numeric: true }));
  return el(
    "div",
    { class: "step" },
    timed(desk, step, names.join(", ")),
    open && [wish("pinned", say("Pin", "固定")), wish("forbidden", say("Forbid", "禁止"))],
  );
}
