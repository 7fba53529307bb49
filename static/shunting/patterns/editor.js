/** Editing a station's two pattern lists. Each change is saved at once, and can be undone. */

import { API, failure, get, post, remove, upload } from "../../controlroom/live/api.js";
import { badge, banner, button, control, el, onSubmit, part, show } from "../../controlroom/support/dom.js";
import { folded, local, say } from "../../controlroom/support/words.js";
import { cellOf, columnsOf } from "./columns.js";
import { closeForm, openForm } from "./form.js";

/** @import { PatternLists, Patterns } from "../wire.js" */

const MOST_ROWS = 300;

/** @param {import("../desk/state.js").StationDesk} desk */
export function mountPatterns(desk) {
  const dialog = /** @type {HTMLDialogElement} */ (part("patterns-dialog"));
  /** @type {PatternLists | null} */
  let lists = null;
  /** @type {ReturnType<typeof columnsOf>} */
  let columns = { tracks: [], routes: [] };
  let busy = false;
  const chosen = () => /** @type {"tracks" | "routes"} */ (control("list").value);
  const path = () => `${desk.day?.path}shunting/patterns/${desk.query}`;
  const sheet = () => `${desk.day?.path}shunting/patterns.csv${desk.query}&list=${chosen()}`;

  /** @param {() => Promise<PatternLists>} request @param {string} done */
  async function change(request, done) {
    if (busy || !lists) return;
    const before = lists;
    busy = true;
    const answer = await request().catch(failure);
    busy = false;
    if (answer instanceof Error) {
      const refused = answer.status > 0 && answer.status < 500;
      const lead = refused ? say("Nothing was saved.\n", "保存されていません。\n") : "";
      return show(part("pattern-outcome"), banner("bad", `✕ ${lead}${answer.message}`));
    }
    const back = () => (before.derived ? remove(path()) : post(path(), before.patterns));
    const undo = button(say("Undo", "元に戻す"), () => change(back, say("Undone.", "元に戻しました。")), { class: "link" });
    show(part("pattern-outcome"), banner("good", `✓ ${done}`, undo));
    closeForm();
    hold(answer);
    desk.set({ edits: desk.edits + 1 });
  }

  /** The lists are saved whole, so a colleague's change must not be overwritten. @param {Partial<Patterns>} changes @param {string} done */
  async function save(changes, done) {
    const newest = await get(path()).catch(failure);
    if (newest instanceof Error || JSON.stringify(newest.patterns) === JSON.stringify(lists?.patterns)) {
      return change(() => post(path(), { ...lists?.patterns, ...changes }), done);
    }
    const words = say(
      "Nothing was saved: someone has changed the patterns meanwhile. They are shown now; make your change again.",
      "保存されていません。ほかの担当者がパターンを変更しました。最新の内容を確認して、やり直してください。",
    );
    show(part("pattern-outcome"), banner("warn", words));
    closeForm();
    hold(newest);
  }

  /** @param {number} index of a row, or the length of the list for a new one */
  function edit(index) {
    const [name, row] = [chosen(), index + 1];
    const rows = lists?.patterns[name] ?? [];
    openForm(say(`Row ${row}`, `${row}行目`), columns[name], rows[index], (pattern) =>
      save({ [name]: rows.toSpliced(index, 1, pattern) }, say(`Row ${row} saved.`, `${row}行目を保存しました。`)),
    );
  }

  /** @param {PatternLists | null} answer */
  function hold(answer) {
    lists = answer;
    control("threshold").value = String(lists?.patterns.threshold ?? "");
    control("most-moved").value = String(lists?.patterns.most_moved ?? "");
    draw();
  }

  function draw() {
    const name = chosen();
    const [all, shape] = [lists?.patterns[name] ?? [], columns[name]];
    const sought = folded(control("filter").value).split(/\s+/);
    const found = all
      .map((pattern, index) => ({ pattern, index, cells: shape.map((column) => cellOf(column, pattern)) }))
      .filter(({ cells }) => sought.every((word) => cells.some((cell) => folded(cell).includes(word))));
    const rows = found.slice(0, MOST_ROWS).map(({ pattern, index, cells }) => {
      const row = index + 1;
      const drop = () => save({ [name]: all.toSpliced(index, 1) }, say(`Row ${row} removed.`, `${row}行目を削除しました。`));
      const tools = [
        button(say("Change", "変更"), () => edit(index), { "aria-label": say(`Change row ${row}`, `${row}行目を変更`) }),
        button(say("Remove", "削除"), drop, { class: "danger", "aria-label": say(`Remove row ${row}`, `${row}行目を削除`) }),
      ];
      const data = cells.map((cell, n) => el("td", { class: pattern[shape[n].field] === "" && "hint" }, cell));
      return el("tr", {}, el("th", { scope: "row" }, String(row)), data, el("td", {}, desk.has("shunt") && tools));
    });
    const heads = [say("Row", "行"), ...shape.map(({ title }) => title), el("span", { class: "spoken" }, say("Edit", "編集"))];
    show(part("pattern-heads"), heads.map((title) => el("th", { scope: "col" }, title)));
    show(part("pattern-rows"), rows);
    const more = found.length > MOST_ROWS ? say(". Filter to see the rest.", "。残りは絞り込んで表示してください。") : "";
    show(part("pattern-count"), say(`${rows.length} of ${all.length} rows`, `${all.length}行中 ${rows.length}行`) + more);
    show(part("pattern-source"), lists && badge("", lists.derived ? say("Derived", "自動生成") : say("Edited", "編集済み")));
    part("download").setAttribute("href", API + sheet());
    control("reset").disabled = !lists || lists.derived;
  }

  part("open-patterns").onclick = async () => {
    if (!desk.view) return;
    columns = columnsOf(desk.view.sketch);
    show(part("pattern-station"), local(desk.view.sketch.name));
    show(part("pattern-outcome"));
    closeForm();
    hold(null);
    dialog.showModal();
    const answer = await get(path()).catch(failure);
    if (answer instanceof Error) show(part("pattern-outcome"), banner("bad", `✕ ${answer.message}`));
    else hold(answer);
  };
  part("list").onchange = () => {
    closeForm();
    draw();
  };
  part("filter").oninput = draw;
  part("add-pattern").onclick = () => lists && edit(lists.patterns[chosen()].length);
  part("cancel-pattern").onclick = closeForm;
  part("reset").onclick = () => change(() => remove(path()), say("Both lists are the derived ones again.", "両方の表を自動生成の内容に戻しました。"));
  part("upload").onclick = () => part("file").click();
  part("file").onchange = async () => {
    const [file] = control("file").files ?? [];
    if (file) await change(() => upload(sheet(), file), say(`The list was replaced from ${file.name}.`, `${file.name} の内容に置き換えました。`));
    control("file").value = "";
  };
  onSubmit(part("limits"), () => {
    const limits = { threshold: control("threshold").valueAsNumber, most_moved: control("most-moved").valueAsNumber };
    save(limits, say("Limits saved.", "設定を保存しました。"));
  });
  for (const node of dialog.querySelectorAll("[data-edits]")) node.toggleAttribute("hidden", !desk.has("shunt"));
  for (const id of ["threshold", "most-moved"]) control(id).readOnly = !desk.has("shunt");
}
