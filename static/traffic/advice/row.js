/** One line of advice under the diagram. */

import { el } from "../../controlroom/support/dom.js";

/** @import { Child } from "../../controlroom/support/dom.js" */

/** @param {string} key @param {string} label @param {Child[]} words @param {Child[] | false} actions */
export const adviceRow = (key, label, words, actions) =>
  el(
    "div",
    { class: "advice", role: "group", "aria-label": label, "data-key": key },
    el("span", { class: "badge" }, label),
    el("p", {}, words),
    actions,
  );
