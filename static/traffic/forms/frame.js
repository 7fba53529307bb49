/** What every form in the side panel has: a title, a body that scrolls, and buttons that do not. */

import { button, el, onSubmit } from "../../controlroom/support/dom.js";
import { say } from "../../controlroom/support/words.js";

/**
 * @param {import("../state.js").Desk} desk
 * @param {{title: string, fields: Node[], below: Node, actions: Node[], submit: () => unknown}} parts
 */
export function openForm(desk, { title, fields, below, actions, submit }) {
  const form = el(
    "form",
    { class: "sheet", "aria-label": title, novalidate: true, tabindex: -1 },
    el("header", {}, el("h2", {}, title)),
    el("div", { class: "scroll" }, el("div", { class: "fields" }, fields), below),
    el(
      "footer",
      {},
      actions,
      button(say("Back", "戻る"), () => desk.begin(null)),
    ),
  );
  onSubmit(form, submit);
  desk.begin(form);
  return form;
}

/** @param {string} words */
export const refusal = (words) => el("p", { class: "notice bad", role: "alert" }, words);
