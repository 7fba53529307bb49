/** What the crew types: who they are, their train's number, and why they cannot comply. */

import { ask } from "../../controlroom/support/dialog.js";
import { button, control, part, show } from "../../controlroom/support/dom.js";
import { folded, local, say } from "../../controlroom/support/words.js";
import { crewName, dotted, gist, numbered } from "../words.js";

/** @import { Terminal } from "../terminal/terminal.js" */

/** @param {Terminal} terminal */
export function askCrew(terminal) {
  const { crew } = terminal.memory;
  show(part("crew-title"), crew ? say("Hand over", "乗務交代") : say("Sign on", "乗務登録"));
  const close = ask("crew-dialog", () => {
    const task = control("conductor").checked ? "conductor" : "driver";
    const relief = { duty: typed("duty").normalize("NFKC"), name: typed("name"), task };
    terminal.change((memory) => Object.assign(memory, { crew: relief }));
  });
  control(crew?.task ?? "driver").checked = true;
  part("sign-off").hidden = !crew;
  part("sign-off").onclick = () => {
    close();
    terminal.change((memory) => (memory.crew = null));
  };
}

/** The rostered duties, in the crew's dialog. @param {import("../wire.js").Board | null} board */
export function offerDuties(board) {
  const due = Object.entries(board?.due ?? {}).map(([task, duty]) =>
    button(crewName({ task, duty }, ""), () => {
      control("duty").value = duty;
      control(task).checked = true;
      control("name").focus();
    }),
  );
  show(part("due-duties"), due);
  part("due").hidden = !due.length;
}

/** @param {Terminal} terminal */
export function askTrain(terminal) {
  const { board, typed: present } = terminal.memory;
  ask("train-dialog", () => {
    const number = typed("train-number").normalize("NFKC");
    const known = board?.sheets.find(({ train }) => folded(train) === folded(number));
    terminal.change((memory) => (memory.typed = known?.train ?? number));
  });
  control("train-number").value = present || (board?.sheets[0]?.train ?? "");
  control("train-number").select();
}

/** @param {import("../wire.js").Shown} notice @param {(reason: string) => void} send */
export function askReason({ number, wording }, send) {
  show(part("declining"), dotted(numbered(number), local(wording.title), gist(wording)));
  ask("reason-dialog", () => send(typed("reason")));
  for (const usual of part("reasons").querySelectorAll("button")) {
    usual.onclick = () => (control("reason").value = String(usual.textContent));
  }
}

/** Without what the server would refuse, since an answer is offered until it is taken. @param {string} id */
const typed = (id) =>
  control(id)
    .value.toWellFormed()
    .replace(/\p{Cc}/gu, " ")
    .trim();
