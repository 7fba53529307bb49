/** The simulator's controls: pause, speed, reset, and incidents ready to enter. */

import { failure, get, post, submission } from "../../controlroom/live/api.js";
import { Latest } from "../../controlroom/live/latest.js";
import { button, el, part, show } from "../../controlroom/support/dom.js";
import { MINUTE } from "../../controlroom/support/time.js";
import { local, say } from "../../controlroom/support/words.js";
import { openForm } from "../forms/frame.js";
import { announce, busiestDay } from "../forms/propose.js";

/**
 * @import { Simulation } from "../live/wire.js"
 * @import { Desk } from "../state.js"
 */

const SPEEDS = [1, 2, 5, 10, 30, 60, 120];

/** @param {Desk} desk */
export function mountSimulation(desk) {
  const pause = part("pause");
  const speeds = /** @type {HTMLSelectElement} */ (part("speed"));
  let [paused, pace] = [false, 1];

  /** @param {number} speed */
  function display(speed) {
    [paused, pace] = [speed === 0, speed || pace];
    show(pause, paused ? say("▶ Resume", "▶ 再開") : say("❚❚ Pause", "❚❚ 一時停止"));
    pause.classList.toggle("primary", paused);
    const offered = [...new Set([...SPEEDS, pace])].sort((one, other) => one - other);
    show(
      speeds,
      offered.map((value) => el("option", { value }, `×${value}`)),
    );
    if (speeds.value !== String(pace)) speeds.value = String(pace);
  }

  /** @param {number} speed */
  function run(speed) {
    display(speed);
    attempt(desk, () => post("simulation/", { speed }));
  }

  desk.watch(["heartbeat"], () => display(desk.heartbeat?.clock.speed ?? 1));
  pause.onclick = () => run(paused ? pace : 0);
  speeds.onchange = () => run(Number(speeds.value));
  part("reset").onclick = () => confirmReset(desk);
  mountScenarios(desk);
}

/** @param {Desk} desk */
function confirmReset(desk) {
  const warning = say(
    "The simulated day starts again, on every screen. Its incidents, orders and reports are lost.",
    "すべての画面で、模擬運転を最初からやり直します。支障・指令・実績は消去されます。",
  );
  openForm(desk, {
    title: say("Reset the simulation", "模擬運転のリセット"),
    fields: [],
    below: el("p", { class: "notice warn" }, warning),
    actions: [el("button", { class: "primary" }, say("Start again", "最初からやり直す"))],
    submit: () => {
      desk.begin(null);
      attempt(desk, () => post("simulation/", { reset: true }));
    },
  });
}

/** @param {Desk} desk */
function mountScenarios(desk) {
  /** @type {Latest<Simulation>} */
  const simulation = new Latest(draw);
  let entering = false;

  /** @param {Simulation["scenarios"][number]} shown */
  async function enter(shown) {
    if (entering) return;
    entering = true;
    await attempt(desk, async () => {
      /** @type {Simulation} */
      const { scenarios } = await get("simulation/");
      // The list may be a minute old. Fresh times are welcome, but not another incident.
      const { decisions } = scenarios.find(({ title }) => title.en === shown.title.en) ?? shown;
      const day = busiestDay(desk);
      announce(desk, day, await submission(day, decisions)());
    });
    entering = false;
  }

  function draw() {
    if (!desk.live.length) return;
    const version = `${desk.live[0].id} ${Math.floor(desk.present / MINUTE)}`;
    const answer = simulation.read("simulation/", version);
    const scenarios = answer instanceof Error ? [] : (answer?.scenarios ?? []);
    const disabled = !desk.may("dispatch");
    show(
      part("scenarios"),
      scenarios.map((each) => button(local(each.title), () => enter(each), { disabled })),
    );
  }

  desk.watch(["live", "past", "link"], draw);

  // Once there is an incident to deal with, the late trains need the room more.
  let calm = true;
  desk.watch(["live"], () => {
    const wasCalm = calm;
    calm = desk.live.every(({ parts }) => !parts.incidents.length);
    if (calm !== wasCalm) part("practice").toggleAttribute("open", calm);
  });
}

/** @param {Desk} desk @param {() => Promise<unknown>} action */
async function attempt(desk, action) {
  const result = await action().catch(failure);
  if (result instanceof Error) desk.set({ outcome: { tone: "bad", lines: [result.message] } });
}
