/** Importing a workbook, or some of its sheets, into this railway. */

import { failure, upload } from "../controlroom/live/api.js";
import { control, el, hint, onSubmit, part, show } from "../controlroom/support/dom.js";
import { local, say } from "../controlroom/support/words.js";

/** @param {string} tone @param {string} heading @param {string[]} lines */
function report(tone, heading, lines) {
  const items = lines.map((line) => el("li", {}, line));
  const parts = [el("h3", {}, heading), items.length > 0 && el("ul", {}, items)];
  show(part("outcome"), el("div", { class: `notice problems ${tone}` }, parts));
}

onSubmit(part("workbook"), async () => {
  const [file] = control("sheets").files ?? [];
  control("import").disabled = true;
  show(part("outcome"), hint(say("Importing…", "取り込み中…")));
  const answer = await upload("workbook/", file).catch(failure);
  control("import").disabled = false;
  if (answer instanceof Error) {
    // A browser will not send a file that has been changed since it was chosen.
    control("sheets").value = "";
    return report("bad", say("The import failed", "取り込めませんでした"), answer.message.split("\n"));
  }
  const sheets = answer.sheets.join(", ");
  const done = say(`✓ Imported: ${sheets}`, `✓ 取り込みました：${sheets}`);
  report("good", sheets ? done : say("✓ Nothing has changed", "✓ 変更はありません"), answer.notes.map(local));
});
