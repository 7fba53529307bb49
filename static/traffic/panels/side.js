/** The upper side panel: a form if one is open, else the selected train, else the overview. */

import { button, el, part, show } from "../../controlroom/support/dom.js";
import { say } from "../../controlroom/support/words.js";
import { enterIncident } from "../forms/incidents.js";
import { orderManyTrains } from "../forms/many-trains.js";
import { addExtraTrain, workSingleLine } from "../forms/orders.js";

/** @import { Desk } from "../state.js" */

/** @type {Record<string, (desk: Desk) => void>} by the `data-form` of the button that opens it */
const FORMS = {
  blockage: (desk) => enterIncident(desk, "blockage"),
  speed_restriction: (desk) => enterIncident(desk, "speed_restriction"),
  closed_platform: (desk) => enterIncident(desk, "closed_platform"),
  hold: (desk) => orderManyTrains(desk, "hold"),
  release: (desk) => orderManyTrains(desk, "release"),
  cancel: (desk) => orderManyTrains(desk, "cancel"),
  single_line: workSingleLine,
  extra_train: addExtraTrain,
};

/** @param {Desk} desk */
export function mountSide(desk) {
  desk.watch(["task", "selection", "live", "past"], () => {
    part("task").hidden = !desk.task;
    part("train").hidden = !!desk.task || !desk.selected;
    part("overview").hidden = !!desk.task || !!desk.selected;
  });
  mountTask(desk);
  mountOutcome(desk);

  for (const opener of document.querySelectorAll("button")) {
    const open = FORMS[opener.dataset.form ?? ""];
    if (open) opener.onclick = () => open(desk);
  }
  for (const menu of document.querySelectorAll("[data-needs=dispatch]")) {
    desk.watch(["past", "link", "live"], () =>
      menu.toggleAttribute("disabled", !desk.may("dispatch") || !desk.live.length),
    );
  }
  addEventListener("keydown", ({ key, defaultPrevented }) => {
    if (key !== "Escape" || defaultPrevented || document.querySelector(":popover-open")) return;
    if (desk.task) desk.begin(null);
    else desk.select(null);
  });
}

/** Focus goes into a form as it opens, and back to where it was as it closes. @param {Desk} desk */
function mountTask(desk) {
  /** @type {Element | null} */
  let opener = null;
  desk.watch(["task"], () => {
    const { task } = desk;
    const slot = part("task");
    const { activeElement: focused } = document;
    const wasInside = slot.hasChildNodes() && (focused === document.body || slot.contains(focused));
    if (task && !slot.hasChildNodes()) opener = focused;
    slot.replaceChildren(...(task ? [task] : []));
    const controls = [...(task?.querySelectorAll("select, input") ?? [])];
    const candidates = task ? [...controls, task] : wasInside ? [opener, part("diagram")] : [];
    const target = candidates.find((element) => element?.checkVisibility());
    if (target instanceof HTMLElement) target.focus();
  });
}

/** @param {Desk} desk */
function mountOutcome(desk) {
  desk.watch(["outcome", "past"], () => {
    const { outcome } = desk;
    show(
      part("outcome"),
      outcome &&
        el(
          "div",
          { class: `notice ${outcome.tone}` },
          el(
            "div",
            {},
            outcome.lines.map((line) => el("p", {}, line)),
          ),
          outcome.undo && desk.may("dispatch") && button(say("Withdraw", "取消"), outcome.undo),
          button("✕", () => desk.set({ outcome: null }), {
            class: "quiet",
            "aria-label": say("Dismiss", "閉じる"),
          }),
        ),
    );
  });
}
