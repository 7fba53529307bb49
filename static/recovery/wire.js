/** What the server sends. `rescheduling/recovery/wire.py` says what each field means. */

/**
 * @import { Decision, Patches, Text, Warning } from "../traffic/live/wire.js"
 * @typedef {{desk: "trains" | "station" | "crews", time: number, call: number, words: Text,
 *   decisions: Decision[], gist: Decision[]}} Step
 * @typedef {{passenger_minutes: number, if_earlier: number, if_later: number, complaints: number,
 *   cancelled_trains: number, share_run: number, back_to_normal: number, orders: number,
 *   formations: number, duties: number}} Figures
 * @typedef {{title: Text, pattern: string, figures: Figures, steps: Step[],
 *   remaining: (Warning & {kind: string})[], columns: Patches}} Plan
 * @typedef {{revision: number, now: number, until: number, aim: string, estimated: boolean,
 *   tried: number, waiting: Plan, plans: Plan[]}} Plans
 * @typedef {{text: string, faults: {line: number, why: Text}[], defaults: Text[]}} Patterns
 */

export {};
