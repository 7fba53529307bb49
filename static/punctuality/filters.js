/** Choosing the records, the days and hours, the score and the rules. */

import { button, control, el, onSubmit, part, show } from "../controlroom/support/dom.js";
import { dateName, HOUR } from "../controlroom/support/time.js";
import { say } from "../controlroom/support/words.js";
import { hourAndMinute, SOURCES } from "./words.js";

/**
 * @import { PunctualityDesk } from "./state.js"
 * @import { Average, Score, Source } from "./wire.js"
 */

const WEEK = [..."1234567"];
const LAST_HOUR = 28;
const ENDS = /** @type {const} */ (["first", "last"]);

/** @param {PunctualityDesk} desk */
export function mountFilters(desk) {
  onSubmit(part("filters"), () => {});
  mountDates(desk);
  mountWeekdays(desk);
  mountHours(desk);
  mountRules(desk);
  part("source").onchange = () => desk.open(/** @type {Source} */ (control("source").value));
  part("by").onchange = () => desk.set({ by: /** @type {Score} */ (control("by").value) });
  part("average").onchange = () =>
    desk.set({ average: /** @type {Average} */ (control("average").value) });
  desk.watch(["edition", "source"], () => {
    const options = (desk.overview?.sets ?? []).map(({ source }) =>
      el("option", { value: source, "data-key": source }, SOURCES[source]),
    );
    show(part("source"), options);
    control("source").value = desk.source ?? "";
  });
  desk.watch(["by", "average", "periods"], () => {
    control("by").value = desk.by;
    control("average").value = desk.average;
    control("by-passengers").disabled = !desk.period(0)?.scores.passengers;
  });
}

/** @param {PunctualityDesk} desk */
function mountDates(desk) {
  for (const side of [0, 1]) {
    for (const end of ENDS) {
      const field = control(`${end}-${side}`);
      field.onchange = () => {
        // A date that is half typed is blank, or lies in the year 20.
        if (!field.value || field.value < "1900" || field.value.length > 10) return;
        desk.set({ spans: desk.spans.with(side, { ...desk.spans[side], [end]: field.value }) });
      };
      field.onblur = draw;
    }
  }
  part("compare").onclick = () => {
    const [{ first, last }, other] = desk.spans;
    const chosen = desk.chosen && { ...desk.chosen, side: 0 };
    if (other) {
      const ends = [first, last, other.first, other.last].sort();
      return desk.set({ chosen, spans: [{ first: ends[0], last: ends[3] }] });
    }
    // Before and after: the days on show are cut in two.
    const dates = desk.period(0)?.scores.dates ?? desk.records?.dates ?? [];
    const half = Math.ceil(dates.length / 2);
    const halves = [dates.slice(0, half), dates.slice(-Math.max(1, dates.length - half))];
    desk.set({ spans: halves.map((days) => ({ first: days[0], last: days[days.length - 1] })) });
  };

  function draw() {
    const dates = desk.records?.dates ?? [];
    const limits = { first: dates[0] ?? "", last: dates.at(-1) ?? "" };
    const comparing = desk.spans.length > 1;
    part("compare").ariaPressed = String(comparing);
    part("mark-0").hidden = part("span-1").hidden = !comparing;
    desk.spans.forEach((span, side) => {
      for (const end of ENDS) {
        const field = control(`${end}-${side}`);
        if (field !== document.activeElement) field.value = span[end] || limits[end];
      }
    });
  }
  desk.watch(["spans", "edition"], draw);
}

/** @param {PunctualityDesk} desk */
function mountWeekdays(desk) {
  desk.watch(["filters"], () => {
    const on = desk.filters.weekdays ?? WEEK.join("");
    const buttons = WEEK.map((day) => {
      const date = `2024-01-0${day}`; // that year began on a Monday
      const weekdays = WEEK.filter((each) => on.includes(each) !== (each === day)).join("");
      const short = dateName(date, { weekday: "short" });
      const toggle = () => weekdays && desk.set({ filters: { ...desk.filters, weekdays } });
      return button(say(short.slice(0, 2), short), toggle, {
        "aria-pressed": String(on.includes(day)),
        "aria-label": dateName(date, { weekday: "long" }),
      });
    });
    show(part("weekdays"), buttons);
  });
}

/** @param {PunctualityDesk} desk */
function mountHours(desk) {
  for (const end of ["since", "until"]) {
    for (let time = HOUR; time <= LAST_HOUR * HOUR; time += HOUR) {
      // The API's `until` is the last second that counts.
      part(end).append(el("option", { value: end === "until" ? time - 1 : time }, hourAndMinute(time)));
    }
    part(end).onchange = () => desk.set({ filters: { ...desk.filters, [end]: control(end).value } });
    desk.watch(["filters"], () => (control(end).value = desk.filters[end] ?? ""));
  }
}

/** @param {PunctualityDesk} desk */
function mountRules(desk) {
  const numbers = ["threshold", "alpha"];
  for (const id of numbers) control(id).value = desk.rules[id] ?? control(id).defaultValue;
  control("turnbacks").checked = !!desk.rules.turnbacks;
  onSubmit(part("rules"), () => {
    const [threshold, alpha] = numbers.map((id) => String(control(id).valueAsNumber));
    desk.set({ rules: { threshold, alpha, turnbacks: control("turnbacks").checked ? "true" : "" } });
  });
  part("rules").onreset = () => desk.set({ rules: {} });
}
