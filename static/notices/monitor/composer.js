/** Writing passenger information, from an incident's draft or from nothing. */

import { failure, submission } from "../../controlroom/live/api.js";
import { Latest } from "../../controlroom/live/latest.js";
import { banner, control, el, hint, onSubmit, part, show } from "../../controlroom/support/dom.js";
import { readClock } from "../../controlroom/support/time.js";
import { local, say, trainCount } from "../../controlroom/support/words.js";

/**
 * @import { Stored } from "../../traffic/live/wire.js"
 * @import { Suggestion } from "../wire.js"
 */

const LANGUAGES = ["en", "ja"];

/** @param {import("./state.js").Monitor} monitor @param {(tone: string, words: string) => void} report */
export function mountComposer(monitor, report) {
  /** @type {Latest<Suggestion[]>} */
  const drafts = new Latest(draw);
  /** @type {Suggestion | undefined} */
  let chosen;
  let [edited, sending, opened] = [false, false, 0];
  /** @type {(() => Promise<Stored>) | null} kept until the form changes, so that a repeat counts once */
  let send = null;
  const keyOf = (/** @type {Suggestion} */ { decision }) => String(decision.incident ?? 0);

  function draw() {
    const { day } = monitor;
    if (monitor.panel !== "passengers" || !day) return;
    const offered = drafts.read(`${day.path}announcement-drafts/`, `${monitor.age} ${opened}`);
    if (offered instanceof Error) show(part("audience"), banner("bad", offered.message));
    if (!offered || offered instanceof Error) return;
    const about = control("about");
    // Until the dispatcher touches the form, it follows the newest incident.
    const wanted = edited ? about.value : keyOf(offered[0]);
    const options = offered.map((each) =>
      el("option", { value: keyOf(each), "data-key": keyOf(each) }, local(each.about)),
    );
    show(about, options);
    chosen = offered.find((each) => keyOf(each) === wanted);
    about.value = wanted;
    if (!edited) fill();
    control("send").disabled = !chosen || !monitor.may("dispatch");
    show(part("audience"), audience(chosen));
  }

  function fill() {
    for (const lang of LANGUAGES) {
      const draft = chosen?.decision[lang] ?? "";
      if (control(lang).value !== draft) control(lang).value = draft;
    }
  }

  async function submit() {
    const { day } = monitor;
    if (!day || !chosen || sending) return;
    const typed = control("until").value.trim();
    const until = typed ? readClock(typed, monitor.present) : undefined;
    if (until === null)
      return report(
        "bad",
        say("Write the time as 08:05.", "時刻は 08:05 の形で入力してください。"),
      );
    const [en, ja] = LANGUAGES.map((lang) => control(lang).value.trim());
    const decision = { ...chosen.decision, en, ja, until: until && until - day.start };
    edited = sending = true;
    send ??= submission(day, [decision]);
    const stored = await send().catch(failure);
    sending = false;
    if (!(stored instanceof Error))
      return report("good", say("✓ Sent to the trains.", "✓ 列車に配信しました。"));
    if (stored.status && stored.status < 500) send = null;
    report("bad", stored.message);
  }

  part("compose").oninput = ({ target }) => {
    [edited, send] = [true, null];
    show(part("message-outcome"));
    if (target !== part("about")) return;
    draw();
    fill();
  };
  onSubmit(part("compose"), submit);
  monitor.watch(["panel"], () => opened++);
  monitor.watch(["heartbeat", "panel", "date", "link"], draw);
}

/** @param {Suggestion | undefined} draft */
function audience(draft) {
  if (!draft) {
    return banner(
      "warn",
      say("That incident is over. Choose again.", "その支障は終了しました。選び直してください。"),
    );
  }
  const count = trainCount(draft.trains.length);
  const heading = say(
    `Goes to ${count} now, and to others as they come`,
    `配信先 ${count}（以降の該当列車にも配信）`,
  );
  return [el("h3", {}, heading), hint(draft.trains.join("  "))];
}
