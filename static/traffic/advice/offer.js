/** A proposal made for passengers' sake, as a line of advice. It is previewed like any order. */

import { get } from "../../controlroom/live/api.js";
import { button, el } from "../../controlroom/support/dom.js";
import { counted, local, say } from "../../controlroom/support/words.js";
import { propose } from "../forms/propose.js";
import { adviceRow } from "./row.js";

/**
 * @import { Day } from "../live/day.js"
 * @import { Desk } from "../state.js"
 * @typedef {import("../../passengers/wire.js").Offer & {estimated: boolean}} Offer
 */

/** Add whether its minutes rest on estimated demand. @param {Day} day @param {Omit<Offer, "estimated">} offer */
export async function sourced(day, offer) {
  if (!offer.proposal.steps.length) return { ...offer, estimated: true };
  const { demand } = await get(`${day.path}passenger-settings/`);
  return { ...offer, estimated: demand.estimated };
}

/** @param {() => void} dismiss */
export const dismissal = (dismiss) =>
  button("✕", dismiss, { class: "quiet", "aria-label": say("Dismiss", "閉じる") });

/** @param {Desk} desk @param {Day} day @param {string} title @param {Offer} offer @param {() => void} dismiss */
export function offerRow(desk, day, title, offer, dismiss) {
  const { steps } = offer.proposal;
  const decisions = steps.flatMap((step) => step.decisions);
  const { length } = decisions;
  const orders = say(length === 1 ? "1 order." : `${length} orders.`, `指令${length}件。`);
  const words = steps.map((step) => local(step.words)).join(say(". ", "。"));
  const review = () => {
    // The preview words only the first few.
    const all = el(
      "details",
      { class: "wide" },
      el("summary", {}, say("Every step", "すべての手配")),
      steps.map((step) => el("p", {}, local(step.words))),
    );
    const confirm = say("Accept", "承認");
    propose(desk, { title, confirm, day, fields: [all], decide: () => decisions });
  };
  return adviceRow(
    String(day.id),
    title,
    [
      el("strong", {}, `${orders} ${worth(offer)}`),
      el("span", { class: "hint brief", title: words }, words),
    ],
    [button(say("Review and accept…", "確認して承認…"), review), dismissal(dismiss)],
  );
}

/** @param {Offer} offer */
function worth({ minutes_saved: saved, estimated }) {
  const minutes = counted(Math.abs(saved));
  const note = estimated ? say(" (estimate)", "（推定）") : "";
  if (!saved) return say(`No change in passenger minutes${note}.`, `旅客損失は増減なし${note}。`);
  return saved > 0
    ? say(`Saves ${minutes} passenger minutes${note}.`, `旅客損失 ${minutes}人分減${note}。`)
    : say(`Costs ${minutes} passenger minutes${note}.`, `旅客損失 ${minutes}人分増${note}。`);
}
