/**
 * The shapes of rescheduling/shunting/wire.py and patterns.py. Times are seconds of the service day.
 *
 * @import { Decision, Proposal, Text } from "../traffic/live/wire.js"
 * @typedef {{call: number, train: string, outward: boolean, neighbour: Text | null, platform: string,
 *   planned_platform: string, planned: number, due: number, time: number, happened: boolean,
 *   job: number}} Movement
 * @typedef {{mark: Decision, formation: string, train: string, outward: boolean, platform: string,
 *   siding: string, starts: number, ends: number, state: "waiting" | "assumed" | "begun" | "done",
 *   job: number}} Shunt
 * @typedef {{track: string, since: number | null, until: number | null, label: string, job: number}} Occupation
 * @typedef {{track: string, time: number, words: Text}} Conflict
 * @typedef {{feasible: boolean, delay: number, changed: number[], movements: Movement[], shunts: Shunt[],
 *   occupations: Occupation[], conflicts: Conflict[]}} Arrangement
 * @typedef {{job: number, time: number, trains: string, reason: Text, old: Text, new: Text}} Change
 * @typedef {{arrangement: Arrangement | null, changes: Change[], proposal: Proposal,
 *   method: "patterns" | "exact", optimal: boolean, milliseconds: number}} Replanned
 * @typedef {{id: string, name: Text, platforms: string[], sidings: [string[], string[]],
 *   neighbours: [string, Text, string[]][], work: Record<string, number>,
 *   routes: {platform: string, siding: string, seconds: number, crosses: number}[]}} Sketch
 * @typedef {{revision: number, now: number, sketch: Sketch, standing: Arrangement, replanned: Replanned,
 *   closures: {track: string, since: number, until: number}[]}} View
 * @typedef {{id: string, name: Text, platforms: number, sidings: number, shunts: number}} StationRow
 * @typedef {Record<string, string | number | boolean>} Pattern
 * @typedef {{tracks: Pattern[], routes: Pattern[], threshold: number, most_moved: number}} Patterns
 * @typedef {{patterns: Patterns, derived: boolean}} PatternLists
 */

export {};
