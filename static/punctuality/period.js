/** One period's scores, with the means to find the same point in another period. */

import { local } from "../controlroom/support/words.js";
import { eventName } from "./words.js";

/** @import { Average, Place, Score, Scores } from "./wire.js" */

const EVENTS = ["arrival", "departure"];

/** @param {Place} place */
export const keyOf = ({ train, stop, event, visit }) => `${train}\n${stop}\n${event}\n${visit}`;

export class Period {
  /** @type {Map<string, number> | null} */
  #points = null;

  /** @param {Scores} scores @param {Score} by @param {Average} average by which they are ranked */
  constructor(scores, by, average) {
    this.scores = scores;
    this.by = by;
    this.average = average;
    this.averages = scores[by] ?? scores.dps;
    this.values = this.averages[average];
  }

  /** @param {number} point @returns {Place} */
  place(point) {
    const { trains, stops, train, stop, event, visit } = this.scores;
    return {
      train: trains[train[point]].id,
      stop: stops[stop[point]].id,
      event: EVENTS[event[point]],
      visit: visit[point],
    };
  }

  /** @param {Place | undefined} place */
  find(place) {
    if (!place) return undefined;
    this.#points ??= new Map(this.values.map((_, point) => [keyOf(this.place(point)), point]));
    return this.#points.get(keyOf(place));
  }

  /** Its train, and where and when. @param {number} point */
  name(point) {
    const { trains, train, stop, event, planned } = this.scores;
    return [
      local(trains[train[point]].name),
      eventName(this.scores, stop[point], event[point], planned[point]),
    ];
  }
}
