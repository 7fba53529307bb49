/** A proposal: its steps, what it leaves unsolved and why, and the button that accepts it. */

import { failure } from "../live/api.js";
import { banner, button, el, hint, show } from "../support/dom.js";
import { local, say } from "../support/words.js";

/**
 * @import { DayDesk } from "../live/day-desk.js"
 * @import { Proposal, Step, Warning } from "../../traffic/live/wire.js"
 * @import { Sender } from "./sender.js"
 */

const STALE = say(
  "Something has been entered since this was proposed. It is safer to propose again.",
  "この案の作成後に新しい入力がありました。再作成をおすすめします。",
);
const REFUSED = say(
  "This proposal can no longer be carried out.",
  "この案は実施できなくなりました。",
);
const FOR_A_DISPATCHER = say(
  "These are traffic orders, so a dispatcher accepts them. Ask one to propose the same on this screen.",
  "運転整理の承認は輸送指令が行います。この画面で同じ案を作成するよう指令に依頼してください。",
);

export class ProposalView {
  /** @type {Proposal | Error | "asking" | null} */
  #state = null;
  #refused = false;
  #asked = 0;
  #again = () => {};
  /** @type {Map<string, Warning>} as they were when it was asked for */
  #known = new Map();
  #desk;
  #host;
  #sender;
  #options;

  /**
   * @param {DayDesk} desk @param {HTMLElement} host @param {Sender} sender
   * @param {object} options
   * @param {string} options.nothing what to say of a proposal with nothing in it
   * @param {string} [options.idle] what to say while there is none
   * @param {() => Warning[]} [options.warnings] to put words to what each step clears
   * @param {string} [options.right] that accepting needs; by default `dispatch`
   * @param {string | ((proposal: Proposal) => Node)} [options.denied] what a user who lacks it gets instead
   * @param {(step: Step, proposal: Proposal) => Node | false} [options.stepTools] under a step
   * @param {(left: Proposal["unsolved"][0], proposal: Proposal) => Node | false} [options.unsolvedTools]
   * @param {() => void} [options.onClear] it was accepted, or the day has changed
   */
  constructor(desk, host, sender, options) {
    this.#desk = desk;
    this.#host = host;
    this.#sender = sender;
    this.#options = options;
    host.classList.add("proposal");
    host.ariaLive = "polite";
    desk.watch(["dayId"], () => this.clear());
    desk.watch(["logged", "link"], () => this.#draw());
  }

  clear() {
    this.#asked++;
    this.#state = null;
    this.#options.onClear?.();
    this.#draw();
  }

  /** @param {() => Promise<Proposal | null>} request also run by "Propose again"; null if it was given up */
  async ask(request) {
    const asked = ++this.#asked;
    this.#again = () => this.ask(request);
    this.#known = new Map(this.#options.warnings?.().map((each) => [each.id, each]));
    this.#state = "asking";
    this.#refused = false;
    this.#sender.clear();
    this.#draw();
    const answer = await request().catch(failure);
    if (asked !== this.#asked) return;
    this.#state = answer;
    this.#draw();
  }

  /** Show one that the desk keeps current by itself. @param {Proposal | null} proposal @param {() => void} again */
  offer(proposal, again) {
    this.#refused &&= proposal === this.#state;
    [this.#state, this.#again] = [proposal, again];
    this.#draw();
  }

  #draw() {
    const state = this.#state;
    const { idle } = this.#options;
    if (!state) show(this.#host, idle && hint(idle));
    else if (state === "asking") show(this.#host, hint(say("Working it out…", "作成しています…")));
    else if (state instanceof Error) show(this.#host, banner("bad", `✕ ${state.message}`));
    else show(this.#host, this.#content(state));
  }

  /** @param {Proposal} proposal */
  #content(proposal) {
    const { steps, unsolved } = proposal;
    if (!steps.length && !unsolved.length) return [hint(this.#options.nothing)];
    const left = unsolved.map((each) => {
      const why = el("small", { class: "hint" }, local(each.why));
      return el("li", {}, local(each.words), why, this.#options.unsolvedTools?.(each, proposal));
    });
    const title = el("h3", {}, say(`Not solved: ${left.length}`, `未解消 ${left.length}件`));
    const listed = steps.map((step) => this.#step(step, proposal));
    return [
      steps.length > 0 && el("ol", {}, listed),
      left.length > 0 && el("div", { class: "notice warn" }, title, el("ul", {}, left)),
      steps.length > 0 && this.#footer(proposal),
    ];
  }

  /** @param {Step} step @param {Proposal} proposal */
  #step(step, proposal) {
    const { words, clears } = step;
    const cleared = clears
      .flatMap((id) => this.#known.get(id) ?? [])
      .map((each) => say("✓ Clears: ", "✓ 解消：") + local(each.words))
      .map((line) => el("small", { class: "toned good" }, line));
    return el("li", {}, local(words), cleared, this.#options.stepTools?.(step, proposal));
  }

  /** @param {Proposal} proposal */
  #footer(proposal) {
    const { right = "dispatch", denied = FOR_A_DISPATCHER } = this.#options;
    const doubt = this.#refused ? REFUSED : this.#desk.logged > proposal.revision && STALE;
    const again = button(say("Propose again", "再作成"), this.#again, { class: "link" });
    const accept = button(say("Accept", "承認"), () => this.#accept(proposal), {
      class: doubt ? false : "primary",
      disabled: this.#refused || !this.#desk.may(right),
    });
    return el(
      "footer",
      {},
      doubt && banner("warn", doubt, again),
      this.#desk.has(right) ? accept : typeof denied === "function" ? denied(proposal) : banner("", denied),
    );
  }

  /** @param {Proposal} proposal */
  #accept(proposal) {
    const decisions = proposal.steps.flatMap((step) => step.decisions);
    this.#sender.send(decisions, proposal.revision, {
      onStored: () => this.#state === proposal && this.clear(),
      onRefused: () => {
        this.#refused = this.#state === proposal;
        this.#draw();
      },
    });
  }
}
