/** The draft: a proposed repair or legs moved by hand, its checks, its pins, and accepting it. */

import { post } from "../../controlroom/live/api.js";
import { ProposalView } from "../../controlroom/parts/proposal.js";
import { banner, button, el, hint, part, show } from "../../controlroom/support/dom.js";
import { local, say } from "../../controlroom/support/words.js";

/**
 * @import { Proposal, Step } from "../../traffic/live/wire.js"
 * @import { Draft, NewLegs } from "../wire.js"
 * @typedef {{pinned: NewLegs[], warnings: string[] | null, move?: object}} Request
 */

const FEW_PINS = 4;
const IDLE = say(
  "Tick warnings and press “Propose a repair”. To do it by hand, choose “Move” on a duty’s leg, or click a train that has no crew.",
  "警報を選び、「整理案を作成」を押してください。手動では、行路の「振替」か、未充当の警報を選びます。",
);

export class Repairs {
  /** @type {Set<string>} the duties that the next proposal keeps as they are in this one */
  #pins = new Set();
  /** @type {string[] | null} the warnings that the draft is for; null for all */
  #wanted = null;
  #asked = 0;
  #office;
  #sender;
  #view;

  /** @param {import("./state.js").Office} office @param {import("../../controlroom/parts/sender.js").Sender} sender */
  constructor(office, sender) {
    this.#office = office;
    this.#sender = sender;
    const denied = say("The crew office and dispatchers repair duties.", "整理案は乗務員区と輸送指令が作成します。");
    this.#view = new ProposalView(office, part("proposal"), sender, {
      right: "crew",
      denied,
      idle: office.has("crew") ? IDLE : denied,
      nothing: say("No duty needs to change.", "変更が必要な行路はありません。"),
      warnings: () => office.cycle?.warnings.map(({ warning }) => warning) ?? [],
      stepTools: (step, proposal) => proposal.steps.length > 1 && this.#stepButton(step, proposal),
      unsolvedTools: (left, proposal) => this.#remedy(Reflect.get(left, "remedy"), proposal),
      onClear: () => {
        this.#asked++;
        this.#pins.clear();
        office.set({ draft: null, moving: null });
      },
    });
    office.watch(["draft", "kept"], () => this.#draw());
  }

  /** @param {string[] | null} warnings */
  propose(warnings) {
    const { draft } = this.#office;
    const pinned = draft?.duties.filter(({ duty }) => this.#pins.has(duty)) ?? [];
    const raised = draft?.raised.map(({ warning }) => warning.id) ?? [];
    this.#office.set({ moving: null, panel: "repair" });
    this.#ask({ pinned, warnings: warnings && [...warnings, ...raised] });
  }

  /** @param {NewLegs[]} pinned the draft that it builds on @param {{first: number, last: number, to: string}} [move] */
  move(pinned, move) {
    this.#ask({ pinned, move, warnings: [] }, true);
  }

  /** @param {Request} request @param {boolean} [pin] what is done by hand stays so */
  #ask(request, pin = false) {
    const office = this.#office;
    this.#wanted = request.warnings;
    return this.#view.ask(async () => {
      const asked = ++this.#asked;
      /** @type {Draft | null} */
      let draft = null;
      try {
        draft = await post(`${office.day?.path}duty-drafts/`, { ...request, kept: office.kept });
        return draft?.proposal ?? null;
      } finally {
        if (asked === this.#asked) {
          const kept = draft?.duties.map(({ duty }) => duty).filter((duty) => pin || this.#pins.has(duty));
          this.#pins = new Set(kept);
          office.set({ draft });
        }
      }
    });
  }

  /** The other steps stay as they were proposed, and are checked again. @param {Step} step @param {Proposal} proposal */
  #stepButton(step, { steps, revision }) {
    const others = steps.filter((each) => each !== step).flatMap(({ decisions }) => decisions);
    const onStored = () => {
      this.#office.set({ moving: null });
      this.#ask({ pinned: others.flatMap((each) => Reflect.get(each, "duties")), warnings: this.#wanted });
    };
    const accept = () => this.#sender.send(step.decisions, revision, { onStored });
    return el("div", {}, button(say("Accept only this", "この項目のみ承認"), accept));
  }

  /** @param {Step["decisions"]} remedy @param {Proposal} proposal */
  #remedy(remedy, { revision }) {
    if (!remedy.length) return false;
    if (!this.#office.has("dispatch")) {
      return el("small", {}, say("That is a traffic order: ask the dispatcher.", "運転整理が必要です。輸送指令に依頼してください。"));
    }
    // The repair is left for the user to ask again, so that the order's “Withdraw” stays in view.
    const label = remedy[0].kind === "cancel" ? say("Order the cancellation", "運休を指令") : say("Order the hold", "延発を指令");
    return el("div", {}, button(label, () => this.#sender.send(remedy, revision), { class: "danger" }));
  }

  #draw() {
    const { draft, kept } = this.#office;
    const release = (/** @type {string} */ duty) =>
      button(`■ ${duty}`, () => this.#office.toggleKept(duty), { "aria-pressed": "true", "data-key": duty });
    const standing = kept.length > 0 && [
      hint(say("Pinned as they stand, so no proposal changes them:", "現状のまま固定（整理案で変更しません）：")),
      el("div", { class: "actions", "data-key": "kept" }, kept.map(release)),
    ];
    if (!draft) return show(part("draft"), standing);
    const pins = draft.duties.map(({ duty }) => {
      const pinned = this.#pins.has(duty);
      const toggle = () => {
        if (!this.#pins.delete(duty)) this.#pins.add(duty);
        this.#draw();
      };
      return button(`${pinned ? "■" : "□"} ${duty}`, toggle, { "aria-pressed": String(pinned), "data-key": duty });
    });
    const [raised, cleared] = [draft.raised.length, draft.cleared.length];
    const left = draft.proposal.unsolved.length;
    const tally = `${this.#pins.size} / ${pins.length}`;
    // Many would push the steps out of sight.
    const unfolded = part("draft").querySelector("details")?.open ?? pins.length <= FEW_PINS;
    const again = () => this.propose(this.#wanted?.length ? this.#wanted : null);
    show(
      part("draft"),
      banner(
        raised ? "bad" : left ? "warn" : "good",
        say(`Warnings cleared: ${cleared}. Raised: ${raised}.`, `警報の解消 ${cleared}件、発生 ${raised}件`),
        left > 0 && el("strong", {}, say(` Not solved: ${left}.`, `、未解消 ${left}件`)),
        draft.raised.map(({ warning }) => el("small", {}, `▲ ${local(warning.words)}`)),
      ),
      pins.length > 0 &&
        el(
          "details",
          { open: unfolded },
          el("summary", {}, say(`Pin duties as proposed (${tally})`, `この案のまま固定する行路（${tally}）`)),
          el("div", { class: "actions" }, pins),
        ),
      standing,
      el(
        "div",
        { class: "actions" },
        button(say("Propose the rest again", "固定以外を再作成"), again),
        button(say("Discard", "案を破棄"), () => this.#view.clear()),
      ),
    );
  }
}
