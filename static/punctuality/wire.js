/** What the server sends. `rescheduling/punctuality/wire.py` defines it. */

/**
 * @import { Text } from "../traffic/live/wire.js"
 * @typedef {"own" | "imported" | "simulated"} Source
 * @typedef {"delay" | "dps" | "mdps" | "passengers"} Score
 * @typedef {"mean" | "median"} Average
 * @typedef {{train: string, stop: string, event: string, visit: number}} Place
 * @typedef {{source: Source, dates: string[], files: string[], notes: Text[]}} RecordSet
 * @typedef {{points: number, mae_s: number, persistence_mae_s: number, in_range: number,
 *   range_s: number}} Accuracy
 * @typedef {{version: number, state: "running" | "done" | "failed", started: string, days: number,
 *   simulated: boolean, accuracy: Accuracy | null, reason: Text}} Learning
 * @typedef {{sets: RecordSet[], learning: Learning | null, learned: Learning | null,
 *   in_use: number | null}} Overview
 * @typedef {{id: string, name: Text}} Name
 * @typedef {{trains: Name[], stops: Name[],
 *   corridors: {stops: number[], positions: number[]}[]}} Names
 * @typedef {Record<Average, number[]>} Averages
 * @typedef {Names & {source: Source, dates: string[], train: number[], stop: number[],
 *   event: number[], visit: number[], planned: number[], days: number[], rare: boolean[],
 *   late_days: number[], primary_days: number[], knock_on_days: number[], delay: Averages,
 *   dps: Averages, mdps: Averages, passengers: Averages | null, ranking: number[]}} Scores
 * @typedef {[train: number, stop: number, event: number, planned: number, actual: number]} Event
 * @typedef {Record<Score, number> & {date: string,
 *   origin: "" | "primary" | "knock-on" | "carried"}} PointDay
 * @typedef {Names & {date: string, events: Event[], origin: number | null,
 *   arcs: [number, number][]}} PointSpread
 */

export {};
