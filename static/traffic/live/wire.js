/** What the server sends. `rescheduling/traffic/wire.py` defines it and says what each field means. */

export const NONE = -1;

/** The bits of a forecast's `state` column. */
export const ARRIVED = 1;
export const DEPARTED = 2;
export const ARRIVAL_REPORTED = 4;
export const DEPARTURE_REPORTED = 8;
export const STOPS = 16;
export const RUNS = 32;
export const CANCELLED = 64;
export const HELD = 128;
export const STALE = 256;
export const OTHER_LINE = 512;

/**
 * The railway
 * @typedef {{en: string, ja: string}} Text
 * @typedef {{id: string, siding?: boolean}} Track
 * @typedef {{id: string, name: Text, tracks: Track[], turnback?: boolean, depot?: boolean}} Station
 * @typedef {{id: string, origin: string | null}} Line
 * @typedef {{a: string, b: string, metres: number, lines: Line[]}} Section
 * @typedef {{id: string, name: Text, colour: string | null}} Route
 * @typedef {{number: string, route: number, first_call: number, last_call: number,
 *   empty: boolean}} Train
 * @typedef {{trains: Train[], station: number[], arrival: number[], departure: number[],
 *   track: number[], stops: boolean[], interpolated: boolean[], outside: boolean[]}} Trains
 * @typedef {{name: Text, stations: Station[], sections: Section[], routes: Route[],
 *   formations: string[], planned: Trains, derived: string[], notes: Text[]}} Timetable
 */

/**
 * The forecast
 * @typedef {[first: number, last: number, formations: number[]]} Run
 * @typedef {[formation: number, station: number, from: number, to: number,
 *   then: "stay" | "stable" | "leave"]} Rest
 * @typedef {{revision: number, kind: string, words: Text, since: number, until: number,
 *   stations: number[], call: number}} Incident
 * @typedef {{revision: number, kind: string, words: Text, trains: number[], call: number,
 *   done: boolean}} Order
 * @typedef {{id: string, severity: "urgent" | "caution", words: Text, advice: Text, time: number,
 *   call: number, page: string, trains: number[]}} Warning
 * @typedef {{type: "bulletin", day: number, source: string, number: number, warnings: Warning[],
 *   view: any}} Bulletin
 * @typedef {{extras: Trains, runs: Run[], rests: Rest[], incidents: Incident[], orders: Order[],
 *   warnings: Warning[], feed: "live" | "quiet" | "none", logged: number}} Parts
 * @typedef {{day: number, number: number, revision: number, now: number}} Stamp
 * @typedef {Stamp & {columns: Record<string, number[]>, parts: Parts}} Snapshot
 * @typedef {Record<string, {calls: number[], values: number[]}>} Patches
 * @typedef {Stamp & {type: "change", columns: Patches, parts: Partial<Parts>}} Change
 * @typedef {{id: number, date: string, start: string, revision: number, number: number,
 *   bulletins: Record<string, number>}} OpenDay
 * @typedef {{instant: string, speed: number, simulated: boolean}} Clock
 * @typedef {{type: "heartbeat", clock: Clock, days: OpenDay[], problem: Text | null}} Heartbeat
 */

/**
 * Decisions and their answers
 * @typedef {{kind: string} & Record<string, any>} Decision
 * @typedef {{kind: string, title: Text, choices: {label: Text, decision: Decision}[],
 *   time_field: string | null}} Offer
 * @typedef {{call: number, delay: number, causes: {words: Text, call: number}[],
 *   offers: Offer[], likely: [event: number, soonest: number, latest: number][]}} CallDetail
 * @typedef {{late_trains: number, delay_minutes: number, cancelled_trains: number,
 *   trains_without_formation: number}} Totals
 * @typedef {{call: number, number: string, before: number | null,
 *   after: number | null}} TrainEffect
 * @typedef {{words: Text[], before: Totals, after: Totals, trains: TrainEffect[],
 *   raised: Warning[], cleared: Warning[], columns: Patches, extras: Trains,
 *   passenger_minutes: number | null, passengers_estimated: boolean}} Preview
 * @typedef {{revision: number, time: number, author: string, kind: string, words: Text,
 *   group: "order" | "incident" | "amendment" | "report", call: number,
 *   withdrawn: boolean, detail: Record<string, any>}} LogRow
 * @typedef {{revision: number, entries: LogRow[], warnings: Warning[]}} Stored
 * @typedef {{words: Text, decisions: Decision[], clears: string[]}} Step
 * @typedef {{revision: number, steps: Step[],
 *   unsolved: {warning: string, words: Text, why: Text}[]}} Proposal
 * @typedef {{id: number, state: "queued" | "running" | "done" | "stopped" | "failed",
 *   reason: Text | null, result: any}} Job
 * @typedef {{accepted: number, refused: {reason: Text}[]}} Receipt
 * @typedef {{speed: number, scenarios: {title: Text, decisions: Decision[]}[]}} Simulation
 */
