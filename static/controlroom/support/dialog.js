/** A `<dialog>` that holds one form, and perhaps a button of the class `back`. */

import { onSubmit, part } from "./dom.js";

/** Open it with its form blank. Returns what closes it. @param {string} id @param {() => void} submit */
export function ask(id, submit) {
  const dialog = /** @type {HTMLDialogElement} */ (part(id));
  const form = /** @type {HTMLFormElement} */ (dialog.querySelector("form"));
  const close = () => dialog.close();
  form.reset();
  onSubmit(form, () => {
    close();
    submit();
  });
  Object.assign(form.querySelector(".back") ?? {}, { onclick: close });
  dialog.showModal();
  return close;
}
