/** The form for one pattern. */

import { el, onSubmit, part, show } from "../../controlroom/support/dom.js";

/** @import { Pattern } from "../wire.js" */

/**
 * @param {string} title @param {import("./columns.js").Column[]} columns
 * @param {Pattern | undefined} pattern none for a new one @param {(pattern: Pattern) => void} save
 */
export function openForm(title, columns, pattern, save) {
  const inputs = columns.map(({ field, options, range: [min, max] = [0, 0] }) =>
    options
      ? el("select", {}, options.map(([value, name]) => el("option", { selected: value === pattern?.[field] }, name)))
      : el("input", { type: "number", min, max, required: true, value: pattern?.[field] ?? min }),
  );
  const fields = columns.map(({ title }, n) => el("label", { class: "field" }, el("span", {}, title), inputs[n]));
  show(part("pattern-title"), title);
  part("pattern-fields").replaceChildren(...fields);
  onSubmit(part("pattern-form"), () => {
    const values = columns.map(({ field, options }, n) => {
      const input = inputs[n];
      return [field, "selectedIndex" in input ? options?.[input.selectedIndex][0] : input.valueAsNumber];
    });
    save(Object.fromEntries(values));
  });
  part("pattern-form").hidden = false;
  inputs[0].focus();
}

export function closeForm() {
  if (part("pattern-form").contains(document.activeElement)) part("add-pattern").focus();
  part("pattern-form").hidden = true;
}
