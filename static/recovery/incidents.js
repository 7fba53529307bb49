/** The open incidents. When an expected end is revised, here or elsewhere, the desk plans again. */

import { Sender } from "../controlroom/parts/sender.js";
import { button, el, hint, onSubmit, part, show } from "../controlroom/support/dom.js";
import { local, say } from "../controlroom/support/words.js";
import { incomplete, TimeField } from "../traffic/forms/fields.js";

/** @import { RecoveryDesk } from "./state.js" */

/** @param {RecoveryDesk} desk */
export function mountIncidents(desk) {
  const dialog = /** @type {HTMLDialogElement} */ (part("revision"));
  const sender = new Sender(desk, part("revision-outcome"), () => {});
  part("keep-end").onclick = () => dialog.close();

  /** @param {import("../traffic/live/day.js").Day} day @param {import("../traffic/live/wire.js").Incident} incident */
  function revise({ start, revision: seen }, { revision, words, until }) {
    const end = new TimeField(say("Expected end", "終了見込み"), start + until);
    part("revision-fields").replaceChildren(el("p", { class: "wide" }, local(words)), end.node);
    sender.clear();
    onSubmit(part("revise"), () => {
      try {
        const decision = { kind: "revise_end", incident: revision, until: end.read() - start };
        if (decision.until === until) dialog.close();
        else sender.send([decision], seen, { onStored: () => dialog.close() });
      } catch (error) {
        sender.refuse(incomplete(error).message);
      }
    });
    dialog.showModal();
    end.control.select();
  }

  desk.watch(["live", "link"], () => {
    const { live } = desk;
    if (!live) return show(part("incidents"));
    const rows = live.parts.incidents
      .filter(({ until }) => until > live.now)
      .map((incident) =>
        el(
          "p",
          { "data-key": incident.revision },
          el("strong", { class: "toned bad" }, local(incident.words)),
          desk.may("dispatch") &&
            button(say("Revise the end", "見込み変更"), () => revise(live, incident)),
        ),
      );
    show(part("incidents"), rows, !rows.length && hint(say("No open incident", "支障なし")));
  });

  /** @type {Map<number, number>} each incident's end, by its revision */
  let ends = new Map();
  desk.watch(["live"], () => {
    const [known, { live, result }] = [ends, desk];
    ends = new Map(live?.parts.incidents.map(({ revision, until }) => [revision, until]));
    const revised = [...ends].some(([id, until]) => known.has(id) && known.get(id) !== until);
    const planned = live && result && result.revision >= live.parts.logged;
    if (revised && !planned && desk.may("dispatch")) desk.search();
  });
}
