/** The alert for a changed duty. It sounds until it is confirmed. */

import { banner, button, el, part, show } from "../../controlroom/support/dom.js";
import { local, say } from "../../controlroom/support/words.js";
import { Sound } from "../../notices/cab/sound.js";
import { oldAndNew } from "../../notices/words.js";

/**
 * @import { Kept } from "../../notices/terminal/memory.js"
 * @import { News } from "../../notices/terminal/terminal.js"
 */

const CHIME_AGAIN_MS = 20_000;
/** So that a double tap cannot confirm the next version unread. */
const GUARD_MS = 800;

/** @param {Kept} kept */
const waits = ({ answer, notice }) => !answer && !["acknowledged", "relayed"].includes(notice.step);

/** @param {import("./device.js").Device} device @returns {(news?: News) => void} draws it */
export function mountAlert(device) {
  const sound = new Sound(() => draw());
  let guarded = false;

  function ring() {
    if (!device.terminal?.applying.some(waits) || !sound.on) return;
    sound.play("instruction");
    if (navigator.userActivation?.hasBeenActive) navigator.vibrate?.([300, 150, 300]);
  }

  /** @param {Kept} kept */
  function confirm(kept) {
    const { name = "", card } = device.carried ?? {};
    const task = card?.task === "conduct" ? "conductor" : "driver";
    device.terminal?.answer(kept, { duty: kept.notice.duty, name, task }, true);
  }

  /** @param {Kept} kept */
  function entry(kept) {
    const { id, wording, step } = kept.notice;
    if (waits(kept)) {
      return el(
        "article",
        { "data-key": id },
        el("h2", {}, `▲ ${local(wording.title)}`),
        oldAndNew(wording, true) ?? local(wording.words),
        button(say("Confirm", "確認"), () => confirm(kept), { class: "primary", disabled: guarded }),
      );
    }
    if (device.terminal?.memory.unconfirmed.some((answer) => answer.notice === id)) {
      return banner("warn", say("Confirmed, but not sent yet", "確認済み（未送信）"));
    }
    const told = say("✓ Change passed on by voice", "✓ 行路変更 口頭伝達済み");
    return banner("good", step === "relayed" ? told : say("✓ Change confirmed", "✓ 行路変更 確認済み"));
  }

  /** @param {News} [news] */
  function draw(news) {
    const { terminal } = device;
    if (news?.fresh.some(waits)) {
      guarded = true;
      setTimeout(() => {
        guarded = false;
        draw();
      }, GUARD_MS);
      ring();
      document.querySelector("main")?.scrollTo(0, 0);
    }
    const dismiss = () => terminal?.change((memory) => (memory.refusals = []));
    const refusals = (terminal?.memory.refusals ?? []).map((why) =>
      banner("bad", `✕ ${local(why)}`, button(say("Close", "閉じる"), dismiss, { class: "link" })),
    );
    show(part("change"), refusals, terminal?.applying.map(entry));
    part("sound").hidden = sound.on || !terminal;
  }

  setInterval(ring, CHIME_AGAIN_MS);
  return draw;
}
