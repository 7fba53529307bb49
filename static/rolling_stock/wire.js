/**
 * What the server sends. `rolling_stock/wire.py` defines it and says what each field means.
 *
 * @import { Decision, Text, Warning } from "../traffic/live/wire.js"
 * @typedef {{call: number, train: string, origin: Text, destination: Text, departs: number,
 *   arrives: number, planned_departs: number, planned_arrives: number, begun: boolean,
 *   changed: boolean, warned: boolean}} Bar
 * @typedef {{last: string, next: string, today: "" | "booked" | "missed" | "done",
 *   depot: Text | null}} Due
 * @typedef {{task: string, station: string, since: number, until: number}} Reservation
 * @typedef {{id: string, type: string, cars: number, depot: Text, working: string,
 *   state: "running" | "standing" | "stabled" | "outside", train: string, call: number,
 *   place: Text, delay: number, bars: Bar[], ends: Text, planned_end: Text, km_today: number,
 *   km: number, short: Due, periodic: Due, reservations: Reservation[], warnings: string[],
 *   withdrawn: {reason: string, since: number, days: number} | null}} Formation
 * @typedef {{place: Text, type: string, planned: number, forecast: number}} Count
 * @typedef {"changes" | "swaps" | "empty_moves"} Means
 * @typedef {{revision: number, time: number, words: Text, means: Means, warnings: string[],
 *   declined: boolean}} Request
 * @typedef {{revision: number, now: number, limits: {periodic_km: number},
 *   formations: Formation[], warnings: Warning[], requests: Request[], kinds: Record<string, Text>,
 *   silenced: [kind: string, formation: string][], counts: Count[],
 *   sidings: Record<string, Text>, derived: boolean, notes: Text[]}} Fleet
 * @typedef {{call: number, train: string, time: number, destination: Text, formations: string[],
 *   present: boolean, refused: Text | null, raised: Warning[], cleared: Warning[],
 *   added_delay: number, decision: Decision}} Departure
 * @typedef {{revision: number, train: string, terminus: Text, arrives: number,
 *   formations: string[], departures: Departure[]}} Options
 *
 * @typedef {[morning: number, evening: number]} Cell
 * @typedef {{id: string, depot: Text, start: Text, end: Text, km: number, types: string[],
 *   spare: boolean, pause: Text | null, short: boolean, short_half: number | null}} Working
 * @typedef {{id: string, type: string, depot: Text, tonight: Text, periodic_day: number}} Unit
 * @typedef {{check: string, day: number, unit: number, words: Text}} Breach
 * @typedef {{revision: number, dates: string[], workings: Working[], units: Unit[],
 *   rostered: number[][], cells: Cell[][], days_off_roster: number,
 *   checks: Record<string, Text>, breaches: Breach[]}} Grid
 * @typedef {{cells: Cell[][], days: number, changes: number, optimal: boolean,
 *   least_freedom_days: number | null, notes: Text[]}} Return
 */

export {};
