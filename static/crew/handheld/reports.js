/** What the holder tells the crew office: signing on and off, where they are, late and sick. */

import { ask } from "../../controlroom/support/dialog.js";
import { banner, button, control, el, onSubmit, part, show } from "../../controlroom/support/dom.js";
import { folded, local, say } from "../../controlroom/support/words.js";

const NOT_SENT = say("Try again, or telephone the crew office.", "再操作するか、当直に電話してください。");

/** @param {import("./device.js").Device} device @returns {() => void} draws them */
export function mountReports(device) {
  /** @param {string} path @param {object} body @param {string} [done] */
  async function tell(path, body, done) {
    show(part("outcome"), banner("", say("Sending…", "送信中…")));
    const failed = await device.tell(path, body);
    const advice = Reflect.get(failed ?? {}, "status") === 0 ? ` ${NOT_SENT}` : "";
    show(part("outcome"), failed ? banner("bad", `✕ ${failed.message}${advice}`) : done && banner("good", done));
  }

  /** A report that asks first. @param {string} kind @param {() => object} details @param {string} [done] */
  function asking(kind, details, done) {
    part(kind).onclick = () => ask(`${kind}-dialog`, () => tell("", { kind, ...details() }, done));
  }

  const told = say("✓ The crew office has been told.", "✓ 当直に連絡しました。");
  for (const kind of ["sign_on", "leave", "sign_off"]) part(kind).onclick = () => tell("", { kind });
  asking("check_in", () => ({ code: folded(control("code").value) }));
  asking("late", () => ({ minutes: control("minutes").valueAsNumber }), told);
  asking("sick", () => ({}), told);
  onSubmit(part("practice"), () => tell("practice/", { duty: control("choice").value }));

  return () => {
    const { card, where, signed_on: signedOn, choices = [], rooms = [] } = device.carried ?? {};
    const working = !!card && where !== "absent" && where !== "signed_off";
    const offered = {
      sign_on: working && !signedOn,
      late: working && !signedOn,
      check_in: working && signedOn,
      leave: working && signedOn && where === "standing_by",
      sign_off: !!card && signedOn && where !== "signed_off",
      sick: working,
    };
    for (const [kind, on] of Object.entries(offered)) part(kind).hidden = !on;
    part("practice").hidden = !choices.length;
    show(part("choice"), choices.map(([id, words]) => el("option", { value: id, "data-key": id }, local(words))));
    part("posted").hidden = !rooms.length;
    const fill = (/** @type {string} */ code) => () => (control("code").value = code);
    show(part("codes"), rooms.map(([name, code]) => button(`${local(name)} ${code}`, fill(code))));
  };
}
