/** What the server sends. `rescheduling/passengers/wire.py` and `settings.py` define it. */

/**
 * @import { Proposal, Text } from "../traffic/live/wire.js"
 * @typedef {"delay" | "gap" | "connection" | "outside"} ComplaintKind
 * @typedef {{estimated: boolean, file: string, journeys: number, notes: Text[]}} Source
 * @typedef {{kind: ComplaintKind, seconds: number, station: string, towards: string,
 *   since: number, until: number, disruption: number}} Threshold
 * @typedef {{thresholds: Threshold[]} & Record<string, any>} Settings
 * @typedef {{settings: Settings, demand: Source}} Setup
 * @typedef {{kind: ComplaintKind, call: number, time: number, seconds: number,
 *   words: Text}} Complaint
 * @typedef {{moments: number[], forecast: number[][], planned: number[][]}} Waiting
 * @typedef {{revision: number, since: number, until: number, demand: Source, travellers: number,
 *   minutes_lost: number, journeys: number, changes: number, crowding: number,
 *   left_behind: number, stranded: number, aboard: number[], fullness: number[],
 *   complaints: Complaint[], complaint_counts: Record<string, number>,
 *   waiting: Waiting}} Passengers
 * @typedef {{proposal: Proposal, minutes_saved: number}} Offer
 */

export {};
