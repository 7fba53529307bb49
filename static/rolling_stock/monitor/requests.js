/** The depot's requests: it sends a proposal to the dispatcher, who reviews and answers it. */

import { badge, button, el, hint, part, show } from "../../controlroom/support/dom.js";
import { local, say } from "../../controlroom/support/words.js";

/**
 * @import { Sender } from "../../controlroom/parts/sender.js"
 * @import { Proposal } from "../../traffic/live/wire.js"
 * @import { Means, Request } from "../wire.js"
 * @import { Monitor } from "./state.js"
 */

/**
 * What stands in place of Accept for the depot.
 * @param {Sender} sender @param {Proposal} proposal @param {Means} means @param {() => void} onStored
 */
export function handOver(sender, { steps, revision }, means, onStored) {
  const warnings = means === "empty_moves" ? [] : steps.flatMap(({ clears }) => clears);
  const send = () => sender.send([{ kind: "request_repair", means, warnings }], revision, { onStored });
  return el(
    "div",
    { class: "stack" },
    button(say("Send to the dispatcher", "輸送指令に依頼"), send, { class: "primary" }),
    hint(say("These are traffic orders, so a dispatcher accepts them.", "運転整理の承認は輸送指令が行います。")),
  );
}

/** Accepting the result also answers the request. @param {Proposal} proposal @param {Request} [request] */
export function answering(proposal, request) {
  if (request) {
    proposal.steps.at(-1)?.decisions.push({ kind: "answer_request", request: request.revision, accepted: true });
  }
  return proposal;
}

/** @param {Monitor} monitor @param {Sender} sender @param {(request?: Request) => void} review none ends a review */
export function mountRequests(monitor, sender, review) {
  const address = new URL(location.href);
  let linked = Number(address.searchParams.get("request"));
  address.searchParams.delete("request");
  history.replaceState(null, "", address);

  /** @param {Request} request */
  function card(request) {
    const { revision, time, words, declined } = request;
    /** @type {(label: string, decision: object, onStored?: () => void) => HTMLElement} */
    const entry = (label, decision, onStored) =>
      button(label, () => sender.send([decision], monitor.fleet?.revision ?? 0, { onStored }));
    const tools = monitor.may("dispatch")
      ? !declined && [
          button(say("Review", "案を確認"), () => review(request)),
          entry(say("Decline", "却下"), { kind: "answer_request", request: revision, accepted: false }, () => review()),
        ]
      : monitor.may("maintain") && entry(say("Withdraw", "取消"), { kind: "withdrawal", entry: revision });
    const state = declined
      ? badge("bad", say("✕ Declined", "✕ 却下"))
      : badge("warn", say("● Awaiting the dispatcher", "● 指令の回答待ち"));
    return el(
      "article",
      { "data-key": revision },
      el("p", {}, `${monitor.clock(time)} ${local(words)}`),
      el("div", {}, state, tools),
    );
  }

  monitor.watch(["fleet", "link"], () => {
    const requests = monitor.fleet?.requests ?? [];
    show(part("requests"), requests.map(card));
    if (!monitor.fleet || !linked) return;
    const wanted = requests.find(({ revision, declined }) => revision === linked && !declined);
    linked = 0;
    if (!wanted) sender.refuse(say("That request is no longer open.", "この依頼は終了しています。"));
    else if (monitor.has("dispatch")) review(wanted);
  });
}
