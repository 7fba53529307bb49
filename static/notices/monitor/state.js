/** What the monitor shows. */

import { LiveDesk } from "../../controlroom/live/desk.js";

const AGEING_MS = 10_000;

export class Monitor extends LiveDesk {
  /** The day that was asked for. */
  date = new URLSearchParams(location.search).get("day");
  /** The selected notice's, or 0. */
  number = 0;
  panel = "detail";
  /** Counts the times that the notices have changed. */
  changes = 0;

  get day() {
    const days = this.openDays;
    return days.find(({ date }) => date === this.date) ?? days.at(0);
  }

  /** For `Latest`, where no bulletin tells of a change. It also lets a failed request be retried. */
  get age() {
    return `${this.day?.id} ${Math.floor(performance.now() / AGEING_MS)}`;
  }

  /** For `Latest`, where one does. */
  get version() {
    return `${this.age} ${this.changes}`;
  }

  refresh() {
    this.set({ changes: this.changes + 1 });
  }
}
