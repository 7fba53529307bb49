/** Where the demand comes from, and replacing it. */

import { failure, remove, upload } from "../controlroom/live/api.js";
import { badge, banner, button, control, el, hint, listing, part, show } from "../controlroom/support/dom.js";
import { counted, local, say } from "../controlroom/support/words.js";

/** @import { Setup } from "./wire.js" */

const ESTIMATE = say(
  "This demand is an estimate, worked out from the timetable. No one was counted. Upload a demand file for figures that you can rely on.",
  "この需要はダイヤから求めた推定で、実測値ではありません。正確な数値には需要ファイルを取り込んでください。",
);

/** @param {import("./state.js").PassengerDesk} desk */
export function mountDemand(desk) {
  desk.watch(["setup"], () => {
    if (!desk.setup) return;
    const { estimated, file, journeys, notes } = desk.setup.demand;
    const from = say(`Demand from ${file}`, `需要：${file}`);
    const total = counted(journeys);
    show(
      part("source-badge"),
      estimated ? badge("warn", say("Estimated demand", "推定需要")) : badge("", from),
    );
    show(
      part("source"),
      estimated ? banner("warn", ESTIMATE) : el("h2", {}, from),
      el("p", {}, say(`${total} journeys a day.`, `1日 ${total}人。`)),
    );
    const title = say(`Notes on the file: ${notes.length}`, `ファイルの注記 ${notes.length}件`);
    show(part("notes"), notes.length > 0 && listing("warn", title, notes.map(local)));
    if (desk.has("dispatch")) part("forget").hidden = estimated;
  });
  if (desk.has("dispatch")) mountChanges(desk);
}

/** @param {import("./state.js").PassengerDesk} desk */
function mountChanges(desk) {
  const outcome = part("upload-outcome");

  /** @param {(path: string) => Promise<Setup>} request */
  async function change(request) {
    if (!desk.day) return;
    part("upload").focus();
    show(outcome, hint(say("Saving…", "保存しています…")));
    const answer = await request(`${desk.day.path}demand/`).catch(failure);
    if (answer instanceof Error) {
      const title = say("✕ The demand was not changed.", "✕ 需要は変更されていません。");
      return show(outcome, listing("bad", title, answer.message.split("\n")));
    }
    show(outcome, banner("good", say("✓ The demand was replaced.", "✓ 需要を置き換えました。")));
    desk.saved(answer);
  }

  part("upload").onclick = () => part("file").click();
  part("file").onchange = async () => {
    const file = control("file").files?.[0];
    if (file) await change((path) => upload(path, file));
    // The same file may be chosen again once it has been corrected.
    control("file").value = "";
  };
  part("forget").onclick = () => {
    const warning = say("The uploaded demand will be deleted.", "取り込んだ需要は削除されます。");
    const confirm = button(say("Delete it", "削除する"), () => change(remove), { class: "link" });
    show(outcome, banner("warn", warning, confirm));
  };
}
