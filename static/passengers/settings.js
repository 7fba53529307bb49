/** The weights, times and complaint thresholds, as two forms that are saved apart. */

import { failure, post } from "../controlroom/live/api.js";
import { banner, el, onSubmit, part, show } from "../controlroom/support/dom.js";
import { MINUTE } from "../controlroom/support/time.js";
import { say } from "../controlroom/support/words.js";
import { NEW_THRESHOLD, readThreshold, thresholdFields } from "./thresholds.js";

/**
 * @import { PassengerDesk } from "./state.js"
 * @import { Settings } from "./wire.js"
 */

const WHOLE = { step: 1, min: 1 };
const MINUTES = { per: MINUTE, max: 2880 };

/** `per` is how many of the stored unit make one of the unit shown.
 * @type {Record<string, {label: string, per?: number, step?: number, min?: number, max: number}>}
 */
const WEIGHTS = {
  change_minutes: { label: say("Loss in a change, besides its time (min)", "乗換1回の損失（分）"), max: 60 },
  crowding: { label: say("Loss for each minute in a full train (min)", "満員乗車1分あたりの損失（分）"), max: 10 },
  comfortable: { label: say("Load with no loss (% of the limit)", "混雑損失のない乗車割合（上限の%）"), per: 0.01, max: 99 },
  change_seconds: { label: say("Time to change trains (s)", "乗換時分（秒）"), ...WHOLE, max: 1800 },
  per_car: { label: say("Most people in a car", "1両の乗車上限（人）"), ...WHOLE, max: 1e6 },
  cars: { label: say("Cars, where not known", "両数（不明な場合）"), ...WHOLE, max: 50 },
  learn: { label: say("From an incident until it is known (min)", "支障発生から把握まで（分）"), ...MINUTES },
  plan: { label: say("From then until there is a plan (min)", "把握から整理案の決定まで（分）"), ...MINUTES },
  hear: { label: say("From then until passengers know it (min)", "決定から旅客への周知まで（分）"), ...MINUTES },
};

/** @param {PassengerDesk} desk */
export function mountSettings(desk) {
  mountForm(desk, "weights", part("weight-fields"), weightFields, readWeights);
  const rows = part("threshold-rows");
  mountForm(
    desk,
    "thresholds",
    rows,
    ({ thresholds }) => thresholds.map((each) => thresholdFields(each, desk.stations)),
    () => ({ thresholds: [...rows.querySelectorAll("fieldset")].map(readThreshold) }),
  );
  if (!desk.has("dispatch")) return;
  part("add-threshold").onclick = () => {
    const fields = thresholdFields(NEW_THRESHOLD, desk.stations);
    rows.append(fields);
    rows.dispatchEvent(new Event("input", { bubbles: true }));
    fields.querySelector("select")?.focus();
  };
}

/**
 * @param {PassengerDesk} desk @param {string} id @param {HTMLElement} host
 * @param {(settings: Settings) => Node[]} fields @param {() => Partial<Settings>} read
 */
function mountForm(desk, id, host, fields, read) {
  const outcome = part(`${id}-outcome`);
  let edited = false;
  let drawn = "";
  host.toggleAttribute("disabled", !desk.has("dispatch"));
  host.oninput = () => {
    edited = true;
    show(outcome, banner("warn", say("Not saved yet.", "未保存です。")));
  };
  desk.watch(["setup"], () => {
    const settings = desk.setup?.settings;
    if (!settings || edited || JSON.stringify(settings) === drawn) return;
    drawn = JSON.stringify(settings);
    host.replaceChildren(...fields(settings));
  });
  onSubmit(part(id), async () => {
    const { day, setup } = desk;
    if (!day || !setup) return;
    const settings = { ...setup.settings, ...read() };
    const answer = await post(`${day.path}passenger-settings/`, settings).catch(failure);
    if (answer instanceof Error) return show(outcome, banner("bad", `✕ ${answer.message}`));
    [edited, drawn] = [false, JSON.stringify(answer.settings)];
    show(outcome, banner("good", say("✓ Saved.", "✓ 保存しました。")));
    desk.saved(answer);
  });
}

/** @param {Settings} settings */
function weightFields(settings) {
  return Object.entries(WEIGHTS).map(([name, { label, per = 1, step, min = 0, max }]) => {
    const value = Number((settings[name] / per).toFixed(3));
    const limits = { min, max, step: step ?? "any", required: true };
    return el("label", {}, label, el("input", { type: "number", name, value, ...limits }));
  });
}

function readWeights() {
  const values = [...part("weight-fields").querySelectorAll("input")].map((input) => {
    const { per = 1 } = WEIGHTS[input.name];
    return [input.name, Number((input.valueAsNumber * per).toFixed(per === MINUTE ? 0 : 5))];
  });
  return Object.fromEntries(values);
}
