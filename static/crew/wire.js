/** What the crew desk and the handheld are sent. `crew/wire.py` defines it. */

/**
 * @import { Proposal, Text, Warning } from "../traffic/live/wire.js"
 * @typedef {"drive" | "conduct"} Task
 * @typedef {[kind: string, train: string, first: number, last: number, origin: number,
 *   destination: number, departs: number, arrives: number, begun: boolean, changed: boolean]} Bar
 * @typedef {{status: string, place: number, train: string, source: string}} Whereabouts
 * @typedef {{id: number, name: string, telephone: string, task: Task, base: string,
 *   account: string}} Person
 * @typedef {{notice: number, round: number, version: number, step: string, since: number,
 *   alarm: Text | null}} Told
 * @typedef {{id: string, task: Task, base: number, start: number, end: number, reserve: boolean,
 *   overnight: string, version: number, sign_on: number, sign_off: number, ends: number,
 *   planned: Bar[], bars: Bar[], where: Whereabouts | null, person: number | null,
 *   told: Told | null}} DutyRow
 * @typedef {{warning: Warning, task: Task, duty: string, last: number, seen_by: string}} WarningRow
 * @typedef {{number: number, now: number, ran: string, milliseconds: number,
 *   warnings: WarningRow[]}} Cycle
 * @typedef {{revision: number, now: number, derived: boolean, rules: Record<string, any>,
 *   added: string[], notes: Text[],
 *   stations: [string, Text][], rooms: {station: number, code: string}[], people: Person[],
 *   duties: DutyRow[]}} Desk
 * @typedef {{duty: string, legs: object[]}} NewLegs
 * @typedef {{duties: NewLegs[], rows: DutyRow[], raised: WarningRow[], cleared: WarningRow[],
 *   proposal: Proposal}} Draft
 * @typedef {[station: Text, arrival: number | null, departure: number | null, track: string,
 *   stops: boolean]} Stop
 * @typedef {{kind: string, train: string, origin: Text, destination: Text, departs: number,
 *   arrives: number, changed: boolean, timetable: Stop[]}} CardLeg
 * @typedef {{duty: string, date: string, version: number, task: Task, reserve: boolean,
 *   start: Text, end: Text, sign_on: number, sign_off: number, resumes: number | null,
 *   stations: Text[], legs: CardLeg[]}} Card
 * @typedef {{name: string, card: Card | null, where: string | null, place: Text | null,
 *   signed_on: boolean, choices: [string, Text][], rooms: [Text, string][]}} Carried
 */

/** @param {Bar} bar */
export function legOf([kind, train, first, last, origin, destination, departs, arrives, begun, changed]) {
  return { kind, train, first, last, origin, destination, departs, arrives, begun, changed };
}

/** @typedef {ReturnType<typeof legOf>} Leg */
