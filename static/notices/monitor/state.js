/** What the monitor shows. */

import { DayDesk } from "../../controlroom/live/day-desk.js";

const AGEING_MS = 10_000;

export class Monitor extends DayDesk {
  /** The selected notice's, or 0. */
  number = 0;
  panel = "detail";
  /** Counts the times that the notices have changed. */
  changes = 0;

  /** For `Latest`, where no bulletin tells of a change. It also lets a failed request be retried. */
  get age() {
    return `${this.dayId} ${Math.floor(performance.now() / AGEING_MS)}`;
  }

  /** For `Latest`, where one does. */
  get version() {
    return `${this.age} ${this.changes}`;
  }

  refresh() {
    this.set({ changes: this.changes + 1 });
  }
}
