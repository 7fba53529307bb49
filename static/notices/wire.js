/** What is sent about notices. `notices/protocol.py` and `notices/wire.py` define it. */

/**
 * @import { Decision, Text } from "../traffic/live/wire.js"
 * @import { Card } from "../crew/wire.js"
 * @typedef {"instruction" | "running" | "passenger"} Kind
 * @typedef {{title: Text, place: Text, words: Text, old: Text, new: Text}} Wording
 */

/**
 * A terminal's messages
 * @typedef {{duty: string, name: string, task: "driver" | "conductor"}} Crew
 * @typedef {{at: string, station: string, speed: number | null}} Sample
 * @typedef {{type: "answer", id: string, notice: number, round: number, crew: Crew, at: string,
 *   complies: boolean, reason: string}} Answer
 * @typedef {{type: "welcome", railway: Text, timezone: string, name: string, kind: string,
 *   formation: string, end: string}} Welcome
 * @typedef {{type: "pulse", at: string, speed: number}} Pulse
 * @typedef {{id: number, round: number, number: number, kind: Kind, train: string, call: number,
 *   issued: number, wording: Wording, corrects: number | null, duty: string, read_by: string[],
 *   step: string, ended: string, near: boolean, passed: boolean}} Shown
 * @typedef {{call: number, station: Text, arrival: number | null, departure: number | null,
 *   track: string, stops: boolean, worked: boolean, planned: Record<string, any>,
 *   cancelled: boolean}} Row
 * @typedef {{train: string, destination: Text, rows: Row[]}} Sheet
 * @typedef {{call: number, station: string, left: boolean, speed: number}} Position
 * @typedef {{type: "board", serial: number, stamp: string, notices: Shown[], recalled: number[],
 *   sheets: Sheet[], position: Position | null, mismatch: Text | null,
 *   due?: Partial<Record<Crew["task"], string>>, card?: Card | null}} Board
 * @typedef {{type: "confirmed", id: string, refused: Text | null}} Confirmed
 * @typedef {Welcome | Pulse | Board | Confirmed | {type: "error", reason: string}} ToTerminal
 */

/**
 * The monitor and the register
 * @typedef {{step: string, time: number, round: number, terminal: string, person: string,
 *   duty: string, task: string, note: string}} ReceiptRow
 * @typedef {{id: number, number: number, kind: Kind, subject: string, train: string,
 *   formations: string[], duty: string, wording: Wording, corrects: number | null, issued: number, due: number,
 *   round: number, step: string, ended: string, outstanding: boolean, alarm: Text | null,
 *   receipts: ReceiptRow[]}} NoticeRow
 * @typedef {{total: number, notices: NoticeRow[]}} NoticeList
 * @typedef {{about: Text, trains: string[], decision: Decision}} Suggestion
 * @typedef {{name: Text, reports: number, missed: number}} Rate
 * @typedef {{by_place: Rate[], by_hour: Rate[], by_speed: Rate[]}} LinkFailures
 * @typedef {{id: number, name: string, kind: string, formation: string, end: string,
 *   simulated: boolean, linked: boolean, heard: string | null, train: string, station: Text | null,
 *   duty: string, person: string, task: string, due_train: string,
 *   mismatch: Text | null}} TerminalRow
 * @typedef {{id: number, token: string, page: string}} Enrolled
 */

export {};
