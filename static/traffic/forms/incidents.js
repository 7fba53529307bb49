/** Entering an incident on the line or at a platform, and revising or ending any incident. */

import { el } from "../../controlroom/support/dom.js";
import { folded, INCIDENT_NAMES, local, say } from "../../controlroom/support/words.js";
import { areaOf } from "../diagram/scene.js";
import {
  Choice,
  minutesOn,
  option,
  StationChoice,
  stationsToOffer,
  TextField,
  TimeField,
} from "./fields.js";
import { propose } from "./propose.js";
import { Stretch } from "./stretch.js";

/**
 * @import { Day } from "../live/day.js"
 * @import { Incident } from "../live/wire.js"
 * @import { Desk } from "../state.js"
 * @typedef {{nodes: Node[], read: () => object, stations: () => string[]}} Where
 */

const EXPECTED_END = say("Expected end", "終了見込み");

/** @type {Record<string, (desk: Desk) => Where>} */
const PLACES = { blockage: onLine, speed_restriction: slowLine, closed_platform: atPlatform };

/** @param {Desk} desk @param {string} kind */
export function enterIncident(desk, kind) {
  const where = PLACES[kind](desk);
  const since = new TimeField(say("Since", "開始"), minutesOn(desk, 0), say("now", "現在"));
  const until = new TimeField(EXPECTED_END, minutesOn(desk, 30));
  propose(desk, {
    title: INCIDENT_NAMES[kind],
    confirm: say("Enter the incident", "支障を登録"),
    fields: [...where.nodes, since.node, until.node],
    decide: ({ start }) => {
      const place = where.read();
      const times = {
        since: since.empty ? undefined : since.read() - start,
        until: until.read() - start,
      };
      return [{ kind, ...place, ...times }];
    },
    area: () => ({
      stations: where.stations(),
      since: since.empty ? desk.present : since.read(),
      until: until.read(),
    }),
  });
}

/** @param {Desk} desk @param {Day} day @param {Incident} incident */
export function reviseEnd(desk, day, incident) {
  const until = new TimeField(EXPECTED_END, day.start + incident.until);
  propose(desk, {
    title: say("Revise the expected end", "終了見込みの変更"),
    confirm: say("Revise the end", "変更する"),
    day,
    fields: [el("p", { class: "wide" }, local(incident.words)), until.node],
    decide: () => [
      { kind: "revise_end", incident: incident.revision, until: until.read() - day.start },
    ],
    area: () => ({ ...areaOf(day, incident), until: until.read() }),
  });
}

/** @param {Desk} desk @param {Day} day @param {Incident} incident */
export function endIncident(desk, day, { revision }) {
  propose(desk, {
    title: say("End the incident now", "支障の解除"),
    confirm: say("End it", "解除する"),
    day,
    decide: () => [
      { kind: "revise_end", incident: revision, until: Math.floor(desk.present - day.start) },
    ],
  });
}

/** @param {Desk} desk @returns {Where} */
function onLine(desk) {
  const stretch = new Stretch(desk, say("All lines", "すべての線路"));
  const { selected } = desk;
  if (selected && selected.call < selected.day.trainOf(selected.call).last_call) {
    stretch.set(selected.day.station(selected.call).id, selected.day.station(selected.call + 1).id);
  }
  return { nodes: stretch.nodes, read: () => stretch.read(), stations: () => stretch.path };
}

/** @param {Desk} desk @returns {Where} */
function slowLine(desk) {
  const line = onLine(desk);
  const speed = new TextField(say("Speed, km/h", "制限速度（km/h）"), {
    type: "number",
    value: 25,
    min: 5,
    step: 5,
  });
  speed.node.classList.add("wide");
  const read = () => ({ ...line.read(), kmh: Math.round(Number(folded(speed.read()))) });
  return { ...line, nodes: [...line.nodes, speed.node], read };
}

/** @param {Desk} desk @returns {Where} */
function atPlatform(desk) {
  const stations = stationsToOffer(desk);
  const station = new StationChoice(say("Station", "駅"), stations);
  const track = new Choice(say("Track", "番線"), [option("", "")]);
  const offerTracks = () => {
    const tracks = stations.find(({ id }) => id === station.value)?.tracks ?? [];
    track.offer(tracks.filter(({ siding }) => !siding).map(({ id }) => option(id, id)));
  };
  station.control.oninput = offerTracks;
  station.value = desk.selected?.day.station(desk.selected.call).id ?? "";
  offerTracks();
  return {
    nodes: [station.node, track.node],
    read: () => ({ station: station.read(), track: track.value }),
    stations: () => [station.value],
  };
}
