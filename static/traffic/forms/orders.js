/** Orders: one that the server offers for a call, single-line working, and an extra train. */

import { el } from "../../controlroom/support/dom.js";
import { clock } from "../../controlroom/support/time.js";
import { local, say } from "../../controlroom/support/words.js";
import { areaOf } from "../diagram/scene.js";
import { ARRIVED, NONE } from "../live/wire.js";
import {
  checkbox,
  Choice,
  minutesOn,
  option,
  StationChoice,
  stationsToOffer,
  TextField,
  TimeField,
} from "./fields.js";
import { busiestDay, propose } from "./propose.js";
import { Stretch } from "./stretch.js";

/** @import { Desk, Place } from "../state.js" */

/** @type {Record<string, string>} what the time means, by kind of offer */
const TIME_NAMES = {
  depart_no_earlier: say("Not before", "この時刻以降に発車"),
  retime: say("New departure", "変更後の発時刻"),
  override: say("Expected at", "見込み時刻"),
  late_train: say("Expected to leave", "発車見込み"),
  failed_train: say("Expected to move", "運転再開見込み"),
};

/** Or a hold would look almost free of cost. */
export const holdNote = () =>
  el(
    "p",
    { class: "hint wide" },
    say(
      "Until it is released, the forecast supposes that a held train is about to leave.",
      "抑止中の列車は、まもなく解除されるものとして予測します。",
    ),
  );

/** @param {Desk} desk @param {Place} place @param {import("../live/wire.js").Offer} offer */
export function takeOffer(desk, { day, call }, { kind, title, choices, time_field: timed }) {
  const options = choices.map(({ label, decision }) => option(local(label), decision));
  const choice = new Choice(say("Which", "選択"), options);
  choice.node.classList.add("wide");
  choice.node.hidden = choices.length < 2;
  choice.control.size = Math.min(choices.length, 5);
  const offeredTime = () => day.start + choice.value[timed ?? ""];
  const time = timed ? new TimeField(TIME_NAMES[kind] ?? say("Time", "時刻"), offeredTime()) : null;
  choice.control.oninput = () => time?.write(offeredTime());
  const isOrder = !["late_train", "failed_train", "override"].includes(kind);
  propose(desk, {
    title: `${local(title)} · ${day.trainOf(call).number} · ${day.stationName(call)}`,
    confirm: isOrder ? undefined : say("Enter it", "登録する"),
    day,
    fields: [choice.node, ...(time ? [time.node] : []), ...(kind === "hold" ? [holdNote()] : [])],
    decide: () => [{ ...choice.value, ...(time && { [String(timed)]: time.read() - day.start }) }],
  });
}

/** It starts from the newest blockage, which is nearly always what it is for. @param {Desk} desk */
export function workSingleLine(desk) {
  const day = busiestDay(desk);
  const blockage = day.parts.incidents.findLast(
    ({ kind, until }) => kind === "blockage" && until > day.now,
  );
  const blocked = blockage && areaOf(day, blockage);
  const stretch = new Stretch(desk, say("The line that is not blocked", "不通でない側の線路"));
  if (blocked) stretch.set(blocked.stations[0], blocked.stations[blocked.stations.length - 1]);
  const until = new TimeField(say("Until", "終了"), blocked?.until ?? minutesOn(desk, 30));
  propose(desk, {
    title: say("Single-line working", "単線運転"),
    fields: [...stretch.nodes, until.node],
    decide: ({ start }) => [
      { kind: "single_line", ...stretch.read(), until: until.read() - start },
    ],
  });
}

/** @param {Desk} desk */
export function addExtraTrain(desk) {
  const stations = stationsToOffer(desk);
  const number = new TextField(say("Train number", "列車番号"), { maxlength: 16 });
  const departure = new TimeField(say("Departure", "発時刻"), minutesOn(desk, 10));
  const origin = new StationChoice(say("From", "始発駅"), stations);
  const destination = new StationChoice(say("To", "終着駅"), stations);
  const anyFormation = option(say("Not named", "指定しない"), "");
  const formation = new Choice(say("Formation", "編成"), [anyFormation]);
  formation.node.classList.add("wide");
  const empty = checkbox(say("Empty, with no passengers", "回送列車"));
  origin.control.oninput = () => formation.offer([anyFormation, ...standingAt(desk, origin.value)]);
  propose(desk, {
    title: say("Extra train", "臨時列車"),
    fields: [number, departure, origin, destination, formation, empty].map(({ node }) => node),
    decide: ({ start }) => [
      {
        kind: "extra_train",
        number: number.read(),
        origin: origin.read(),
        destination: destination.read(),
        departure: departure.read() - start,
        empty: empty.control.checked,
        formation: formation.value || undefined,
      },
    ],
  });
}

/** The formations that are at a station now, those with no more work first. @param {Desk} desk @param {string} stationId */
function standingAt(desk, stationId) {
  const day = busiestDay(desk);
  const { stations, formations } = day.timetable;
  const leaves = (/** @type {number} */ call) => (call === NONE ? Infinity : day.instant(call));
  return day.parts.rests
    .filter(([, station, from, to, then]) => {
      const there = stations[station]?.id === stationId && then !== "leave";
      return there && (from === NONE || day.is(from, ARRIVED)) && leaves(to) > desk.present;
    })
    .sort((one, other) => leaves(other[3]) - leaves(one[3]))
    .map(([formation, , , to]) => {
      const next = to === NONE ? null : `${day.trainOf(to).number} ${clock(leaves(to))}`;
      const work = next ? say(`next works ${next}`, `次運用 ${next}`) : say("free", "次運用なし");
      return option(`${formations[formation]} · ${work}`, formations[formation]);
    });
}
