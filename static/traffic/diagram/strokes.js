/** The trains' lines and marks, with instants across and the corridor's heights down. */

import { ARRIVED, CANCELLED, DEPARTED, HELD, NONE, RUNS } from "../live/wire.js";

/**
 * @import { Day } from "../live/day.js"
 * @import { Train } from "../live/wire.js"
 * @import { Heights } from "../line/corridor.js"
 * @typedef {"plan" | "actual" | "forecast" | "cancelled" | "unformed" | "turn" | "preview"} Kind
 * @typedef {{x: number, y: number, call: number}} Point
 * @typedef {{kind: Kind, day: Day, train: Train, points: Point[], warned?: boolean,
 *   band?: import("./crowding.js").Band}} Stroke
 * @typedef {Point & {kind: "out" | "in" | "away" | "held" | "cancelled" | "unformed"
 *   | "warned" | "full" | "complaint"}} Mark
 */

/** A train nearer to its plan than this would hide the planned line anyway. */
const UNSEEN_S = 20;
/** Between the stars on a warned train's line. */
const STAR_S = 420;

/** Collects the strokes and marks of one day between two instants. */
export class Sketch {
  /** @type {Stroke[]} */
  strokes = [];
  /** @type {Mark[]} */
  marks = [];
  /** @type {Partial<Record<Kind, Stroke>>} the stroke of each kind that the pen can continue */
  #open = {};

  /** @param {Day} day @param {Heights} heights @param {[number, number]} range */
  constructor(day, heights, [since, until]) {
    this.day = day;
    this.heights = heights;
    this.since = since - day.start;
    this.until = until - day.start;
  }

  /** @param {Train} train */
  addTrain(train) {
    const { day, heights } = this;
    if (day.planned.arrival[train.first_call] > this.until || !day.exists(train)) return;
    for (let call = train.first_call; call < train.last_call; call++) {
      const late = Math.max(day.arrival[call + 1], day.planned.arrival[call + 1]);
      if (late < this.since) continue;
      if (day.planned.arrival[call] > this.until) break;
      const hop = heights(call);
      if (!hop) continue;
      if (day.is(call, RUNS)) this.#running(train, call, hop);
      else this.#notRunning(train, call, hop);
    }
  }

  /** The part of a train that differs from another forecast. @param {Train} train @param {Day} other */
  addDifference(train, other) {
    const { day } = this;
    for (let call = train.first_call; call < train.last_call; call++) {
      const hop = this.heights(call);
      if (!hop) continue;
      if (day.is(call, RUNS)) {
        const alike = other.is(call, RUNS) && close(day, other, call);
        if (!alike) this.#hop("preview", train, call, hop, day);
      } else if (other.is(call, RUNS)) {
        this.#markHop(day.is(call, CANCELLED) ? "cancelled" : "unformed", call, hop, other);
      }
    }
  }

  /** Flag these trains' lines, and star them, since a route's own colour may be red. @param {Set<Train>} trains */
  warn(trains) {
    for (const stroke of this.strokes) {
      if (!trains.has(stroke.train) || !["actual", "forecast"].includes(stroke.kind)) continue;
      stroke.warned = true;
      let starred = -Infinity;
      for (const point of stroke.points.slice(1)) {
        if (point.x - starred < STAR_S) continue;
        this.marks.push({ ...point, kind: "warned" });
        starred = point.x;
      }
    }
  }

  /** Turnback arcs, and marks where formations come from or go to a siding or another railway. */
  addRests() {
    const { day, heights } = this;
    for (const [, , from, to, then] of day.parts.rests) {
      if (from === to) continue;
      const arriving = from === NONE ? undefined : heights(from - 1);
      const leaving = to === NONE ? undefined : heights(to);
      if (then !== "stay") {
        const stabled = then === "stable";
        if (arriving) this.#mark(stabled ? "in" : "away", day.arrival[from], arriving[1], from);
        if (leaving) this.#mark(stabled ? "out" : "away", day.departure[to], leaving[0], to);
      } else if (to !== NONE && from !== NONE) {
        if (leaving) this.#turn(from, to, leaving[0], leaving[1]);
        else if (arriving) this.#turn(from, to, arriving[1], arriving[0]);
      }
    }
  }

  /** @param {Train} train @param {number} call @param {[number, number]} hop */
  #running(train, call, hop) {
    const { day, heights } = this;
    const [from, to] = hop;
    if (!close(day, day.planned, call)) this.#hop("plan", train, call, hop, day.planned);
    const [arrival, departure, next] = this.#points(call, hop, day);
    this.#move(train, arrival, departure, day.is(call, ARRIVED), day.is(call, DEPARTED));
    this.#move(train, departure, next, day.is(call, DEPARTED), day.is(call + 1, ARRIVED));
    if (day.is(call, HELD)) this.#mark("held", Math.max(day.arrival[call], day.now), from, call);
    if (call > train.first_call && !heights(call - 1)) {
      this.#mark("away", day.departure[call], from, call);
    }
    if (call + 1 < train.last_call && !heights(call + 1)) {
      this.#mark("away", day.arrival[call + 1], to, call + 1);
    }
  }

  /** @param {Train} train @param {number} call @param {[number, number]} hop */
  #notRunning(train, call, hop) {
    const kind = this.day.is(call, CANCELLED) ? "cancelled" : "unformed";
    this.#hop(kind, train, call, hop, this.day.planned);
    if ((call - train.first_call) % 3 === 0) this.#markHop(kind, call, hop, this.day.planned);
  }

  /**
   * A stay or a run: actual as far as it has happened, and forecast from there on.
   * @param {Train} train @param {Point} from @param {Point} to @param {boolean} begun @param {boolean} over
   */
  #move(train, from, to, begun, over) {
    const now = this.day.start + this.day.now;
    if (over || !begun || now <= from.x || now >= to.x) {
      this.#line(over ? "actual" : "forecast", train, from, to);
      return;
    }
    const y = from.y + ((to.y - from.y) * (now - from.x)) / (to.x - from.x);
    this.#line("actual", train, from, { x: now, y, call: to.call });
    this.#line("forecast", train, { x: now, y, call: to.call }, to);
  }

  /** @param {Kind} kind @param {Train} train @param {number} call @param {[number, number]} hop @param {Times} times */
  #hop(kind, train, call, hop, times) {
    const [arrival, departure, next] = this.#points(call, hop, times);
    this.#line(kind, train, arrival, departure);
    this.#line(kind, train, departure, next);
  }

  /** @param {number} call @param {[number, number]} hop @param {Times} times @returns {Point[]} */
  #points(call, [from, to], { arrival, departure }) {
    const { start } = this.day;
    // With another formation, a train may leave a station before its first one gets there.
    const stays = arrival[call] !== NONE && arrival[call] < departure[call];
    return [
      { x: start + (stays ? arrival : departure)[call], y: from, call },
      { x: start + departure[call], y: from, call },
      { x: start + arrival[call + 1], y: to, call: call + 1 },
    ];
  }

  /** @param {Kind} kind @param {Train} train @param {Point} from @param {Point} to */
  #line(kind, train, from, to) {
    if (from.x === to.x && from.y === to.y) return;
    const open = this.#open[kind];
    const end = open?.train === train && open.points.at(-1);
    if (end && end.x === from.x && end.y === from.y) open.points.push(to);
    else this.strokes.push((this.#open[kind] = { kind, day: this.day, train, points: [from, to] }));
  }

  /**
   * An arc on the far side of a station from the trains that it links. Each track has its own
   * height, so that turns which overlap can be told apart.
   * @param {number} from @param {number} to @param {number} y @param {number} neighbour
   */
  #turn(from, to, y, neighbour) {
    const { day } = this;
    const [since, until] = [day.arrival[from], day.departure[to]];
    if (until < this.since || since > this.until) return;
    const rise = Math.sign(y - neighbour) * (0.3 + 0.14 * (Math.max(0, day.track[to]) % 4));
    const shoulder = Math.min(60, (until - since) / 2);
    const curve = [0, 0.1, 0.4, 1].map((part) => [part * shoulder, Math.sqrt(part * (2 - part))]);
    const points = [
      ...curve.map(([along, up]) => ({ x: day.start + since + along, y: y + up * rise, call: to })),
      ...curve
        .reverse()
        .map(([along, up]) => ({ x: day.start + until - along, y: y + up * rise, call: to })),
    ];
    this.strokes.push({ kind: "turn", day, train: day.trainOf(to), points });
  }

  /** @param {Mark["kind"]} kind @param {number} call @param {[number, number]} hop @param {Times} times */
  #markHop(kind, call, [from, to], { arrival, departure }) {
    this.#mark(kind, (departure[call] + arrival[call + 1]) / 2, (from + to) / 2, call);
  }

  /** @param {Mark["kind"]} kind @param {number} time @param {number} y @param {number} call */
  #mark(kind, time, y, call) {
    if (time < this.since || time > this.until) return;
    this.marks.push({ kind, x: this.day.start + time, y, call });
  }
}

/** @typedef {{arrival: number[], departure: number[]}} Times */

/** Whether a hop is at much the same time in both. @param {Times} one @param {Times} other @param {number} call */
function close(one, other, call) {
  return (
    Math.abs(one.departure[call] - other.departure[call]) < UNSEEN_S &&
    Math.abs(one.arrival[call + 1] - other.arrival[call + 1]) < UNSEEN_S
  );
}
