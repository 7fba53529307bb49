/** Everything on the diagram for one stretch of time. Plotly, the overlay and the pointer share it. */

import { clock } from "../../controlroom/support/time.js";
import { INCIDENT_NAMES, local, say } from "../../controlroom/support/words.js";
import { banded, complaintsOn } from "./crowding.js";
import { Sketch } from "./strokes.js";

/**
 * @import { Desk } from "../state.js"
 * @import { Corridor } from "../line/corridor.js"
 * @typedef {{kind: string, label: string, since: number, until: number, top: number,
 *   bottom: number}} Box
 * @typedef {object} Scene
 * @property {Corridor} corridor
 * @property {[number, number]} range
 * @property {import("./strokes.js").Stroke[]} strokes
 * @property {import("./strokes.js").Stroke[]} lines the strokes as Plotly draws them
 * @property {import("./strokes.js").Mark[]} marks
 * @property {import("./crowding.js").Complaint[]} complaints worst first
 * @property {Box[]} boxes
 */

/** Half the height of the box for an incident at one station. */
const STATION_BOX = 0.3;

/**
 * @param {Pick<Desk, "days" | "preview" | "crowding" | "warnedTrains">} desk
 * @param {Corridor} corridor @param {[number, number]} range @returns {Scene}
 */
export function composeScene(desk, corridor, range) {
  const { days, preview, crowding } = desk;
  const sketches = days.map((day) => {
    const sketch = new Sketch(day, corridor.heights(day), range);
    for (const train of day.planned.trains) sketch.addTrain(train);
    sketch.addRests();
    sketch.warn(new Set([...desk.warnedTrains(day)].map((index) => day.planned.trains[index])));
    return sketch;
  });
  if (preview) {
    const { day, calls, before } = preview;
    const sketch = new Sketch(day, corridor.heights(day), range);
    for (const train of new Set(calls.map((call) => day.trainOf(call)))) {
      sketch.addDifference(train, before);
    }
    sketches.push(sketch);
  }

  /** @type {(kind: string, label: string, area: import("../state.js").Area) => Box[]} */
  const boxesOver = (kind, label, { stations, since, until }) =>
    corridor.spans(stations).map(([top, bottom]) => {
      const pad = top === bottom ? STATION_BOX : 0;
      const words = `${label} ${clock(since)}${say("–", "～")}${clock(until)}`;
      return { kind, label: words, since, until, top: top - pad, bottom: bottom + pad };
    });
  const boxes = days.flatMap((day) =>
    day.parts.incidents.flatMap((incident) =>
      boxesOver(
        incident.kind,
        INCIDENT_NAMES[incident.kind] ?? local(incident.words),
        areaOf(day, incident),
      ),
    ),
  );
  if (preview?.area) boxes.push(...boxesOver("preview", say("Preview", "試算"), preview.area));

  const strokes = sketches.flatMap((sketch) => sketch.strokes);
  const { lines, marks: full } = crowding ? banded(strokes, crowding) : { lines: strokes, marks: [] };
  const complaints = days
    .flatMap((day) => complaintsOn(day, crowding?.get(day.id), corridor, range))
    .sort((one, other) => other.seconds - one.seconds);
  const marks = [...sketches.flatMap((sketch) => sketch.marks), ...full, ...complaints];
  return { corridor, range, strokes, lines, marks, complaints, boxes };
}

/**
 * @param {import("../live/day.js").Day} day
 * @param {import("../live/wire.js").Incident} incident
 * @returns {import("../state.js").Area}
 */
export function areaOf({ start, timetable }, { stations, since, until }) {
  const ids = stations.map((index) => timetable.stations[index].id);
  return { stations: ids, since: start + since, until: start + until };
}
