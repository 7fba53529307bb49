/** The editor of the railway's patterns. */

import { failure, get, post } from "../controlroom/live/api.js";
import { banner, button, el, onSubmit, part, show } from "../controlroom/support/dom.js";
import { local, say } from "../controlroom/support/words.js";

/** @import { Patterns } from "./wire.js" */

/** How a refusal words each faulty line, in either language. */
const FAULT = /^(?:Line (\d+): |(\d+)行目：)/;

/** @param {import("./state.js").RecoveryDesk} desk @returns {() => Promise<void>} loads it */
export function mountPatterns(desk) {
  const field = /** @type {HTMLTextAreaElement} */ (part("pattern-text"));
  let saved = "";
  /** @type {number[]} */
  let faulty = [];

  function drawNumbers() {
    const numbers = field.value.split("\n").map((_, index) => index + 1);
    part("line-numbers").replaceChildren(
      ...numbers.map((n) => (faulty.includes(n) ? el("mark", {}, `✕ ${n}`) : el("span", {}, String(n)))),
    );
    part("line-numbers").scrollTop = field.scrollTop;
  }

  /** @param {number} line */
  function goTo(line) {
    const lines = field.value.split("\n");
    const start = lines.slice(0, line - 1).reduce((sum, each) => sum + each.length + 1, 0);
    field.setSelectionRange(start, start + (lines[line - 1]?.length ?? 0));
    field.focus();
  }

  /** @param {string[]} messages @param {Node | false} heading */
  function drawFaults(messages, heading) {
    faulty = messages.map((words) => Number(FAULT.exec(words)?.slice(1).join("") ?? 0));
    const rows = messages.map((words, index) =>
      banner("bad", faulty[index] ? button(words, () => goTo(faulty[index]), { class: "plain" }) : words),
    );
    show(part("pattern-faults"), heading, rows);
    field.ariaInvalid = String(faulty.some(Boolean));
    drawNumbers();
  }

  /** @param {string} text */
  function append(text) {
    field.value = `${[field.value.trimEnd(), text].filter(Boolean).join("\n\n")}\n`;
    field.focus();
    edited();
  }

  function edited() {
    drawNumbers();
    if (!faulty.length) show(part("pattern-faults"), banner("warn", say("Not saved yet.", "未保存です。")));
  }

  async function load() {
    if (!desk.day || field.value !== saved) return; // what is being typed is never replaced
    /** @type {Patterns | Error} */
    const answer = await get(`${desk.day.path}recovery-patterns/`).catch(failure);
    if (answer instanceof Error) return drawFaults([answer.message], false);
    if (field.value !== saved) return;
    field.value = answer.text;
    saved = field.value;
    field.readOnly = !desk.has("dispatch");
    const faults = answer.faults.map(({ line, why }) => say(`Line ${line}: `, `${line}行目：`) + local(why));
    drawFaults(faults, false);
    const defaults = answer.defaults.map(local).map((text) => {
      const copy = button(say("Copy", "コピー"), () => append(text), { "aria-description": text });
      return el("div", {}, el("pre", {}, text), !field.readOnly && copy);
    });
    show(part("defaults"), defaults);
  }

  onSubmit(part("pattern-form"), async () => {
    const text = field.value;
    if (!desk.day || field.readOnly) return;
    const answer = await post(`${desk.day.path}recovery-patterns/`, { text }).catch(failure);
    if (answer instanceof Error) {
      const heading = banner("bad", say("✕ Nothing was saved.", "✕ 保存していません。"));
      return drawFaults(answer.message.split("\n"), heading);
    }
    saved = text;
    drawFaults([], banner("good", say("✓ Saved. The next search uses them.", "✓ 保存しました。次の探索から使います。")));
  });
  field.oninput = edited;
  field.onscroll = () => (part("line-numbers").scrollTop = field.scrollTop);
  addEventListener("beforeunload", (event) => field.value === saved || event.preventDefault());
  return load;
}
