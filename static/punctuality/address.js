/** The reader's choices, kept in the page's address: a reload or a colleague's link shows the same. */

import { AVERAGES, SOURCES } from "./words.js";

/** @import { PunctualityDesk } from "./state.js" */

const DATE = /^\d{4}-\d\d-\d\d$/;
const NUMBER = /^\d+$/;
const FILTERS = { weekdays: /^[1-7]+$/, since: NUMBER, until: NUMBER };
const RULES = { threshold: NUMBER, alpha: NUMBER, turnbacks: /^true$/ };
const DEFAULTS = { by: "dps", average: "median" };
/** What a span's two ends are called. */
const SPANS = [
  ["first", "last"],
  ["first_b", "last_b"],
];

/** @param {PunctualityDesk} desk */
export function mountAddress(desk) {
  desk.set(read(new URLSearchParams(location.search)));
  desk.watch(["source", "spans", "filters", "rules", "by", "average"], () => {
    const { source, spans, filters, rules, by, average } = desk;
    const dates = spans.flatMap(({ first, last }, side) => [
      [SPANS[side][0], first],
      [SPANS[side][1], last],
    ]);
    const chosen = [...Object.entries({ source, ...filters, ...rules, by, average }), ...dates];
    const given = chosen.filter(([name, value]) => value && value !== Reflect.get(DEFAULTS, name ?? ""));
    history.replaceState(null, "", `?${new URLSearchParams(/** @type {string[][]} */ (given))}`);
  });
}

/** What is not understood is left at its default. @param {URLSearchParams} query @returns {object} */
function read(query) {
  /** @type {(name: string, form: RegExp) => string} */
  const formed = (name, form) => query.get(name)?.match(form)?.[0] ?? "";
  /** @type {(name: string, known: string[]) => string | undefined} */
  const among = (name, known) => known.find((each) => each === query.get(name));
  /** @param {Record<string, RegExp>} forms */
  const group = (forms) =>
    Object.fromEntries(
      Object.entries(forms)
        .map(([name, form]) => [name, formed(name, form)])
        .filter(([, value]) => value),
    );
  const spans = SPANS.map(([first, last]) => ({ first: formed(first, DATE), last: formed(last, DATE) }));
  return {
    source: among("source", Object.keys(SOURCES)) ?? null,
    spans: spans.filter(({ first, last }, side) => !side || first || last),
    filters: group(FILTERS),
    rules: group(RULES),
    by: among("by", ["mdps", "delay", "passengers"]) ?? DEFAULTS.by,
    average: among("average", Object.keys(AVERAGES)) ?? DEFAULTS.average,
  };
}
