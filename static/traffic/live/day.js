/** One service day under one forecast. It never changes: a change makes a new one. */

import { instantOf } from "../../controlroom/support/time.js";
import { local } from "../../controlroom/support/words.js";
import { ARRIVED, CANCELLED, DEPARTED, NONE, RUNS } from "./wire.js";

/** @import { Change, OpenDay, Patches, Preview, Snapshot, Timetable, Train, Trains } from "./wire.js" */

export class Day {
  #open;
  #snapshot;

  /**
   * @param {OpenDay} open
   * @param {Timetable} timetable
   * @param {Snapshot} snapshot
   * @param {Trains} [planned] the timetable's trains and the extra ones, if already put together
   */
  constructor(open, timetable, snapshot, planned) {
    this.#open = open;
    this.#snapshot = snapshot;
    this.id = open.id;
    this.date = open.date;
    this.path = `days/${open.date}/`;
    this.start = instantOf(open.start);
    this.timetable = timetable;
    this.planned = planned ?? joined(timetable.planned, snapshot.parts.extras);
    this.number = snapshot.number;
    this.revision = snapshot.revision;
    this.now = snapshot.now;
    this.parts = snapshot.parts;
    this.arrival = snapshot.columns.arrival;
    this.departure = snapshot.columns.departure;
    this.track = snapshot.columns.track;
    this.state = snapshot.columns.state;
  }

  /** @param {Snapshot} snapshot */
  under(snapshot) {
    return new Day(this.#open, this.timetable, snapshot);
  }

  /** @param {Omit<Change, "type">} change */
  after(change) {
    const columns = patched(this.#snapshot.columns, change.columns);
    const snapshot = { ...change, columns, parts: { ...this.parts, ...change.parts } };
    const planned = change.parts.extras ? undefined : this.planned;
    return new Day(this.#open, this.timetable, snapshot, planned);
  }

  /** @param {Preview} preview */
  supposing({ columns, extras }) {
    return this.after({ ...this.#snapshot, columns, parts: { extras } });
  }

  /** Whether a call has any of these bits of state. @param {number} call @param {number} bits */
  is(call, bits) {
    return (this.state[call] & bits) !== 0;
  }

  /** @param {number} call */
  trainOf(call) {
    const { trains } = this.planned;
    let [low, high] = [0, trains.length - 1];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (trains[middle].last_call < call) low = middle + 1;
      else high = middle;
    }
    return trains[low];
  }

  /** @param {number} call */
  station(call) {
    return this.timetable.stations[this.planned.station[call]];
  }

  /** @param {number} call */
  stationName(call) {
    return local(this.station(call).name);
  }

  /** `Otemon → Midori` @param {Train} train */
  journey(train) {
    return `${this.stationName(train.first_call)} → ${this.stationName(train.last_call)}`;
  }

  /** The formations that leave a call, or else those that end there. @param {number} call */
  formations(call) {
    const { runs } = this.parts;
    const run =
      runs.find(([first, last]) => first <= call && call < last) ??
      runs.find(([, last]) => last === call);
    return (run?.[2] ?? []).map((formation) => this.timetable.formations[formation]);
  }

  /**
   * The event that stands for a call: its departure, unless the train ends there.
   * @param {number} call
   * @returns {"arrival" | "departure"}
   */
  event(call) {
    return this.is(call, RUNS) || this.arrival[call] === NONE ? "departure" : "arrival";
  }

  /** When a train is at a call, or would have been if it ran. @param {number} call */
  instant(call) {
    const time = this[this.event(call)][call];
    return this.start + (time === NONE ? this.planned.departure[call] : time);
  }

  /** @param {number} call @param {"arrival" | "departure"} [event] */
  delay(call, event = this.event(call)) {
    return this[event][call] === NONE ? 0 : this[event][call] - this.planned[event][call];
  }

  /** The call still to come at which a train is latest, from this one on. @param {number} call */
  worstCall(call) {
    let worst = this.nextCall(call);
    for (let next = worst + 1; next <= this.trainOf(call).last_call; next++) {
      if (this.delay(next) > this.delay(worst)) worst = next;
    }
    return worst;
  }

  /** The first call, from this one on, that its train has not done with. @param {number} call */
  nextCall(call) {
    const { last_call: last } = this.trainOf(call);
    for (let next = call; next <= last; next++) {
      const done = this.is(next, this.event(next) === "departure" ? DEPARTED : ARRIVED);
      const missed = this.arrival[next] === NONE && this.planned.departure[next] < this.now;
      if (!done && !missed) return next;
    }
    return call;
  }

  /** An extra train whose order was withdrawn keeps its calls, but is no train. @param {Train} train */
  exists(train) {
    if (train.first_call < this.timetable.planned.station.length) return true;
    return this.state.slice(train.first_call, train.last_call).some((bits) => !(bits & CANCELLED));
  }
}

/** The ids of a train's calls. @param {Train} train */
export function callsOf({ first_call: first, last_call: last }) {
  return Array.from({ length: last - first + 1 }, (_, index) => first + index);
}

/** @param {Trains} planned @param {Trains} extras @returns {Trains} */
function joined(planned, extras) {
  if (!extras.trains.length) return planned;
  const columns = /** @type {(keyof Trains)[]} */ (Object.keys(planned));
  const entries = columns.map((name) => [name, [...planned[name], ...extras[name]]]);
  return Object.fromEntries(entries);
}

/** @param {Record<string, number[]>} columns @param {Patches} patches */
function patched(columns, patches) {
  const result = { ...columns };
  for (const [name, { calls, values }] of Object.entries(patches)) {
    const column = (result[name] = columns[name].slice());
    calls.forEach((call, index) => (column[call] = values[index]));
  }
  return result;
}
