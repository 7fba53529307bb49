/** The grid as accepted, or with this user's draft over it. The server checks every draft. */

import { failure, get, post } from "../../controlroom/live/api.js";
import { DayDesk } from "../../controlroom/live/day-desk.js";
import { Refetch } from "../../controlroom/live/refetch.js";
import { keep, recall } from "./keeping.js";

/**
 * @import { Cell, Grid, Return } from "../wire.js"
 * @typedef {{unit: number, day: number}} Spot
 * @typedef {object} Draft
 * @property {Cell[][] | null} cells null while they are as accepted
 * @property {(Spot & {cell: Cell})[]} pins
 * @property {Return | null} proposed if the cells are just as it proposed them
 */

const REFETCH_MS = 10_000;
/** A way back takes no more days than this: LONGEST in `returning/problem.py`. */
export const PINNABLE_DAYS = 21;
/** @type {Draft} */
const UNTOUCHED = { cells: null, pins: [], proposed: null };

/** @param {Spot} one @param {Spot} other */
const same = (one, other) => one.unit === other.unit && one.day === other.day;

export class Roster extends DayDesk {
  /** @type {Grid | null} */
  grid = null;
  problem = "";
  draft = UNTOUCHED;
  /** @type {Draft[]} for undoing */
  earlier = [];
  /** @type {Cell[][] | null} the draft's cells that `grid` is the check of */
  checked = null;
  /** The revision when the draft began, so that accepting it notices a colleague's plan. */
  seen = 0;
  /** @type {Spot} */
  spot = { unit: 0, day: 0 };
  searching = false;
  /** The browser would not store the draft, so leaving the page loses it. */
  unsaved = false;
  refetch = new Refetch(() => this.#load(), REFETCH_MS);
  /** @type {Cell[][]} kept apart, since the answer to a check carries the draft's cells */
  #accepted = [];
  #revision = 0;
  #content = "";
  /** @type {{spot: Spot, draft: Draft} | null} what the last edit made */
  #edited = null;

  get cells() {
    return this.draft.cells ?? this.#accepted;
  }

  get editable() {
    return this.may("maintain") && !!this.grid && !this.searching;
  }

  /** @param {Spot} spot */
  isPinned(spot) {
    return this.draft.pins.some((pin) => same(pin, spot));
  }

  togglePin() {
    const { spot } = this;
    if (!this.editable || spot.day >= PINNABLE_DAYS) return;
    const pins = this.#pinsWith(this.isPinned(spot) ? null : this.cells[spot.day][spot.unit]);
    this.revise({ pins });
  }

  /**
   * Give the selected cell other workings, and pin it.
   * @param {Cell} cell @param {boolean} exchange whoever had them gets this cell's in return
   */
  edit(cell, exchange) {
    const { unit, day } = this.spot;
    // Arrowing through the list edits at each step, and must not shuffle every holder on the way.
    if (this.#edited?.draft === this.draft && same(this.#edited.spot, this.spot)) this.undo();
    const old = this.cells[day][unit];
    const row = this.cells[day].map((other, index) => {
      if (index === unit) return cell;
      const halves = other.map((each, half) => (exchange && each === cell[half] ? old[half] : each));
      return /** @type {Cell} */ (halves);
    });
    const pins = this.#pinsWith(day < PINNABLE_DAYS ? cell : null).filter(
      (pin) => pin.day !== day || String(pin.cell) === String(row[pin.unit]),
    );
    this.revise({ cells: this.cells.with(day, row), pins, proposed: null });
    this.#edited = { spot: this.spot, draft: this.draft };
  }

  /** @param {Return} proposed */
  adopt(proposed) {
    const cells = (this.grid?.rostered ?? []).map(
      (row, day) => proposed.cells[day] ?? row.map((each) => [each, each]),
    );
    this.revise({ cells, proposed });
  }

  /** @param {Partial<Draft>} changes */
  revise(changes) {
    if (!this.draft.cells) this.catchUp();
    this.#redraft({ ...this.draft, ...changes }, [...this.earlier, this.draft]);
  }

  undo() {
    this.#redraft(this.earlier.at(-1) ?? UNTOUCHED, this.earlier.slice(0, -1));
  }

  discard() {
    this.#redraft(UNTOUCHED, []);
  }

  /** Count all that has been entered so far as seen. */
  catchUp() {
    this.seen = Math.max(this.#revision, this.logged);
  }

  start() {
    this.watch(["dayId"], () => {
      this.#content = "";
      this.set({ draft: UNTOUCHED, earlier: [], unsaved: false, grid: null, spot: { unit: 0, day: 0 } });
    });
    this.watch(["dayId", "draft", "logged"], () => this.refetch.now());
    this.watch(["forecast"], () => this.refetch.soon());
    super.start();
  }

  /** @param {Draft} draft @param {Draft[]} earlier */
  #redraft(draft, earlier) {
    const kept = draft === UNTOUCHED ? null : { draft, seen: this.seen };
    const saved = this.grid && keep(this.dayId, this.grid, kept);
    this.set({ draft, earlier, unsaved: !!kept && !saved });
  }

  /** Take up the draft that this browser kept. @param {Grid} grid */
  #resume(grid) {
    const kept = this.has("maintain") && recall(this.dayId, grid);
    if (kept) this.set({ draft: kept.draft, seen: kept.seen, earlier: [UNTOUCHED] });
  }

  /** @param {Cell | null} cell for the selected spot */
  #pinsWith(cell) {
    const others = this.draft.pins.filter((pin) => !same(pin, this.spot));
    return cell ? [...others, { ...this.spot, cell }] : others;
  }

  async #load() {
    const { day } = this;
    const { cells } = this.draft;
    if (!day || this.link === "shut") return true;
    const path = `${day.path}roster/`;
    const answer = await (cells ? post(path, { cells }) : get(path)).catch(failure);
    if (day.id !== this.dayId || cells !== this.draft.cells) return true;
    if (answer instanceof Error) {
      this.set({ problem: answer.message });
      return false;
    }
    if (!cells) this.#accepted = answer.cells;
    if (!this.grid) this.#resume(answer);
    // Most forecasts change nothing here, and thousands of cells are slow to draw.
    const content = JSON.stringify({ ...answer, revision: 0 });
    if (content !== this.#content) this.set({ grid: answer });
    [this.#content, this.#revision] = [content, answer.revision];
    this.set({ checked: cells, problem: "" });
    return true;
  }
}
