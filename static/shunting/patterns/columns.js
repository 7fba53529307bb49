/** The columns of the two pattern lists, and what each may hold. */

import { local, say } from "../../controlroom/support/words.js";

/**
 * @typedef {object} Column
 * @property {string} field
 * @property {string} title
 * @property {[string | boolean, string][]} [options] each value and its name; the first is the default
 * @property {[number, number]} [range] if it is a number
 */

/** @param {import("../wire.js").Sketch} sketch @returns {Record<"tracks" | "routes", Column[]>} */
export function columnsOf(sketch) {
  /** @typedef {[string | boolean, string]} Option */
  /** @type {Option} */
  const any = ["", say("Any", "指定なし")];
  /** @type {(tracks: string[]) => Option[]} */
  const named = (tracks) => tracks.map((track) => [track, track]);
  const [platforms, sidings] = [named(sketch.platforms), named(sketch.sidings.flat())];
  /** @type {Option[]} */
  const ways = [any, ["-", say("No train", "列車なし")]];
  for (const [id, name] of sketch.neighbours) ways.push([id, local(name)]);
  const [yes, no] = [say("Yes", "有"), say("No", "無")];
  /** @type {Option[]} */
  const answers = [any, ["yes", yes], ["no", no]];
  const [arrival, departure] = [say("Arrival track", "到着番線"), say("Departure track", "出発番線")];
  /** @type {Column} */
  const priority = { field: "priority", title: say("Priority", "優先順位"), range: [1, 9999] };
  return {
    tracks: [
      { field: "arrives_from", title: say("Arrives from", "到着方面"), options: ways },
      { field: "departs_to", title: say("Departs to", "出発方面"), options: ways },
      { field: "was_arrival", title: say("Arrival was", "変更前到着番線"), options: [any, ...platforms] },
      { field: "was_departure", title: say("Departure was", "変更前出発番線"), options: [any, ...platforms] },
      { field: "coupling", title: say("Split or join", "分割併合"), options: answers },
      { field: "same_train", title: say("Same train", "同一列車"), options: answers },
      priority,
      { field: "arrival", title: arrival, options: platforms },
      { field: "departure", title: departure, options: platforms },
      { field: "shunt", title: say("Shunt", "入換"), options: [[false, no], [true, yes]] },
      { field: "penalty", title: say("Penalty (s)", "ペナルティ（秒）"), range: [0, 7200] },
    ],
    routes: [
      { field: "arrival", title: arrival, options: [any, ...platforms] },
      { field: "departure", title: departure, options: [any, ...platforms] },
      priority,
      { field: "siding", title: say("Siding", "留置線"), options: sidings },
      { field: "seconds", title: say("Least time (s)", "最小時分（秒）"), range: [0, 7200] },
    ],
  };
}

/** @param {Column} column @param {import("../wire.js").Pattern} pattern */
export const cellOf = ({ field, options }, pattern) =>
  options?.find(([value]) => value === pattern[field])?.[1] ?? String(pattern[field]);
