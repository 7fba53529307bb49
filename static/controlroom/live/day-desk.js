/** A desk that works on one service day at a time. Its page has a `<select id="day">`. */

import { control, el, part, show } from "../support/dom.js";
import { calendarDate, DAY } from "../support/time.js";
import { LiveDesk } from "./desk.js";

export class DayDesk extends LiveDesk {
  /** The day that was asked for. */
  date = new URLSearchParams(location.search).get("day");
  /** Changes when another day is chosen, or this one closes or is reset. 0 while there is none. */
  dayId = 0;
  /** The number of the day's newest forecast. */
  forecast = 0;
  /** The revision of the newest entry that a person made while this page was open. */
  logged = 0;

  get day() {
    const days = this.openDays;
    return days.find(({ date }) => date === this.date) ?? days.at(0);
  }

  /** @param {(message: any) => void} [onMessage] */
  start(onMessage) {
    this.watch(["heartbeat", "date"], () => this.#followDay());
    part("day").onchange = () => {
      const date = control("day").value;
      history.replaceState(null, "", `?day=${date}${location.hash}`);
      this.set({ date });
    };
    super.start((message) => {
      if (message.type === "change" && message.day === this.dayId) {
        this.set({ forecast: message.number, logged: message.parts.logged ?? this.logged });
      }
      onMessage?.(message);
    });
  }

  #followDay() {
    const { openDays, day } = this;
    const dayId = day?.id ?? 0;
    if (dayId !== this.dayId) this.set({ dayId, forecast: 0, logged: 0 });
    const heard = this.heartbeat?.days.find(({ id }) => id === dayId)?.number ?? 0;
    this.set({ forecast: Math.max(this.forecast, heard) });
    const options = openDays.map(({ date, start }) =>
      el("option", { value: date, "data-key": date }, calendarDate(start + DAY / 2)),
    );
    show(part("day"), options);
    part("day").hidden = options.length < 2;
    control("day").value = day?.date ?? "";
  }
}
