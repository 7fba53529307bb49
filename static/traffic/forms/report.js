/** Typing, correcting or taking back the report of an arrival or a departure. */

import { failure, post } from "../../controlroom/live/api.js";
import { button, el, hint, show } from "../../controlroom/support/dom.js";
import { exactClock } from "../../controlroom/support/time.js";
import { local, say } from "../../controlroom/support/words.js";
import { ARRIVAL_REPORTED, ARRIVED, DEPARTED, DEPARTURE_REPORTED } from "../live/wire.js";
import { Choice, incomplete, option, TimeField } from "./fields.js";
import { openForm, refusal } from "./frame.js";

/** @typedef {"arrival" | "departure"} EventName */

const REPORTED = { arrival: ARRIVAL_REPORTED, departure: DEPARTURE_REPORTED };
const NAMES = { arrival: say("Arrival", "到着"), departure: say("Departure", "発車") };

/** @param {import("../state.js").Desk} desk @param {import("../state.js").Place} place */
export function typeReport(desk, { day, call }) {
  const train = day.trainOf(call);
  const subject = `${train.number} · ${day.stationName(call)}`;
  /** @type {EventName[]} */
  const events = [];
  if (call > train.first_call) events.push("arrival");
  if (call < train.last_call) events.push("departure");
  const event = new Choice(
    say("Event", "着発"),
    events.map((name) => option(NAMES[name], name)),
  );
  if (day.is(call, ARRIVED | DEPARTED)) event.value = "departure";
  const tracks = day.station(call).tracks.filter(({ siding }) => !siding);
  const track = new Choice(
    say("Track", "番線"),
    tracks.map(({ id }) => option(id, id)),
  );
  const expected = (track.value = day.station(call).tracks[day.track[call]]?.id);
  const time = new TimeField(say("Time", "実績時刻"), desk.present);
  const takeBack = button(say("Take it back", "実績を取り消す"), () => send(null), {
    class: "danger",
  });
  const status = el("div");

  function describe() {
    const reported = day.is(call, REPORTED[event.value]);
    const known = day.start + day[event.value][call];
    const planned = exactClock(day.start + day.planned[event.value][call]);
    time.write(known < day.start ? desk.present : Math.min(known, desk.present));
    takeBack.hidden = !reported;
    const words = reported
      ? say(
          `Planned ${planned}, reported ${exactClock(known)}.`,
          `所定 ${planned}、実績 ${exactClock(known)}。`,
        )
      : say(`Planned ${planned}, not reported yet.`, `所定 ${planned}、実績は未入力です。`);
    show(status, hint(words));
  }

  /** @param {number | null} seconds */
  async function send(seconds) {
    const moved = track.value === expected ? undefined : track.value;
    const reports = [{ call, event: event.value, time: seconds, track: moved }];
    /** @type {import("../live/wire.js").Receipt | Error} */
    const receipt = await post(`${day.path}reports/`, { typed: true, reports }).catch(failure);
    if (receipt instanceof Error) return show(status, refusal(receipt.message));
    if (receipt.refused.length) return show(status, refusal(local(receipt.refused[0].reason)));
    const what = seconds === null ? say("taken back", "取消") : exactClock(day.start + seconds);
    desk.begin(null);
    desk.set({
      outcome: { tone: "good", lines: [`✓ ${subject} · ${NAMES[event.value]} ${what}`] },
    });
  }

  event.control.oninput = describe;
  describe();
  openForm(desk, {
    title: say(`Report: ${subject}`, `実績入力：${subject}`),
    fields: [event.node, track.node, time.node],
    below: status,
    actions: [el("button", { class: "primary" }, say("Store the report", "実績を登録")), takeBack],
    submit: () => {
      try {
        send(time.read() - day.start);
      } catch (error) {
        show(status, refusal(incomplete(error).message));
      }
    },
  });
}
