/** Track occupation against time: the plan as it stands, and under it the proposal. */

import { TimeBars } from "../../controlroom/parts/time-bars.js";
import { part } from "../../controlroom/support/dom.js";
import { DAY, MINUTE } from "../../controlroom/support/time.js";
import { local, say } from "../../controlroom/support/words.js";
import { svg } from "./svg.js";
import { trackName } from "./words.js";

/**
 * @import { TimeBar } from "../../controlroom/parts/time-bars.js"
 * @import { Arrangement, Occupation, View } from "../wire.js"
 * @import { StationDesk } from "./state.js"
 */

/** With more sidings than this, those that see no shunt are left out. */
const MANY_SIDINGS = 8;
/** @type {[string, string, string][]} */
const KEYS = [
  ["time-bar", "", say("At a platform", "ホーム在線")],
  ["time-bar standing", "", say("In a siding", "留置")],
  ["", "╲", say("Shunt", "入換")],
  ["time-bar changed", "⇄", say("Changed by the proposal", "変更対象")],
  ["toned bad", "▲", say("Conflict", "支障")],
  ["time-bar closed", "", say("Closed", "使用停止")],
].map(([classes, sign, name]) => [`${classes} own`, sign, name]);

class Chart {
  /** @type {Arrangement | null} */
  #arrangement = null;
  /** @type {string[]} */
  #tracks = [];
  #lines = svg("svg", { class: "shunt-lines", "aria-hidden": "true" });
  /** @type {Map<string, number>} by a bar's key */
  #jobs = new Map();
  #desk;

  /** @param {StationDesk} desk @param {HTMLElement} host @param {() => Chart | undefined} twin */
  constructor(desk, host, twin) {
    this.#desk = desk;
    this.bars = new TimeBars(host, {
      hours: 1,
      keys: KEYS,
      now: () => desk.present,
      onSelect: (_, bar) => this.#arrangement && desk.select(this.#arrangement, this.#jobs.get(bar) ?? NaN),
      onDraw: (since, span, fixed) => {
        this.#drawShunts(since - desk.origin, span);
        twin()?.bars.follow(fixed, span);
      },
    });
    host.querySelector(".over-lanes")?.append(this.#lines);
    this.scroller = /** @type {HTMLElement} */ (host.querySelector(".scroll"));
    this.scroller.onscroll = () => twin()?.scroller.scrollTo(0, this.scroller.scrollTop);
  }

  /** @param {Arrangement | null} arrangement @param {string[]} tracks */
  draw(arrangement, tracks) {
    const desk = this.#desk;
    [this.#arrangement, this.#tracks] = [arrangement, tracks];
    if (!arrangement || !desk.view) return this.bars.draw([]);
    const { view } = desk;
    const [changed, job] = [desk.changedJobs(arrangement), desk.selectedJob(arrangement)];
    const keyOf = (/** @type {Occupation} */ each) => `${each.track} ${each.label} ${each.job}`;
    this.#jobs = new Map(arrangement.occupations.map((each) => [keyOf(each), each.job]));
    const rows = tracks.map((track) => {
      const name = trackName(view.sketch, track);
      const on = (/** @type {{track: string}} */ each) => each.track === track;
      /** @type {TimeBar[]} */
      const stands = arrangement.occupations.filter(on).map((each) => ({
        ...this.#bar(keyOf(each), each.label, `${name}: ${each.label}`, each.since, each.until),
        label: each.label.replaceAll(" ", ""),
        changed: changed.has(each.job),
        standing: !view.sketch.platforms.includes(track) && !changed.has(each.job),
        look: each.job === job ? "chosen" : "",
      }));
      const closed = say("Closed", "使用停止");
      const closures = view.closures.filter(on).map(({ since, until }) => ({
        ...this.#bar(`closed ${since}`, closed, `${name}: ${closed}`, since, until),
        look: "closed",
      }));
      const conflicts = arrangement.conflicts.filter(on).map(({ time, words }, n) => ({
        ...this.#bar(`conflict ${n}`, "▲", local(words), time, time + MINUTE),
        title: `${desk.clock(time)} ${local(words)}`,
        look: "conflict",
        mark: true,
      }));
      const bars = [...closures, ...stands.sort((a, b) => a.since - b.since), ...conflicts];
      return { key: track, label: name, warned: conflicts.length > 0, bars };
    });
    const own = arrangement.occupations.filter((each) => each.job === job);
    const first = own.find(({ track }) => view.sketch.platforms.includes(track));
    this.bars.draw(rows, first?.track, first && keyOf(first));
  }

  /** @param {string} key @param {string} label @param {string} title @param {number | null} since @param {number | null} until */
  #bar(key, label, title, since, until) {
    const { origin, now } = this.#desk;
    const times = [since, until].map((time) => (time === null ? "…" : this.#desk.clock(time)));
    const ends = { since: origin + (since ?? now - DAY), until: origin + (until ?? now + DAY) };
    return { key, label, title: `${title}, ${times.join("–")}`, ...ends };
  }

  /** @param {number} since in seconds of the day @param {number} span */
  #drawShunts(since, span) {
    const [arrangement, tracks] = [this.#arrangement, this.#tracks];
    if (!arrangement) return this.#lines.replaceChildren();
    const [changed, chosen] = [this.#desk.changedJobs(arrangement), this.#desk.selectedJob(arrangement)];
    const x = (/** @type {number} */ time) => `${(100 * (time - since)) / span}%`;
    const y = (/** @type {string} */ track) => `${(100 * (tracks.indexOf(track) + 0.5)) / tracks.length}%`;
    const lines = arrangement.shunts
      .filter(({ siding }) => siding)
      .map(({ platform, siding, outward, starts, ends, job }) => {
        const [from, to] = outward ? [platform, siding] : [siding, platform];
        const look = `${changed.has(job) ? "changed" : ""} ${job === chosen ? "chosen" : ""}`;
        return svg("line", { x1: x(starts), y1: y(from), x2: x(ends), y2: y(to), class: look });
      });
    this.#lines.replaceChildren(...lines);
  }
}

/** The platforms lie between the two fans, as on the ground. @param {View} view @param {Arrangement[]} shown @param {boolean} all */
function tracksOf({ sketch }, shown, all) {
  const used = new Set(
    shown.flatMap(({ shunts, conflicts }) => [...shunts.map((s) => s.siding), ...conflicts.map((c) => c.track)]),
  );
  const [first, second] = sketch.sidings.map((fan) => fan.filter((each) => all || used.has(each)));
  return [...first, ...sketch.platforms, ...second];
}

/** @param {StationDesk} desk */
export function mountCharts(desk) {
  /** @type {Chart[]} */
  const charts = [];
  for (const [n, id] of ["standing-chart", "proposed-chart"].entries()) {
    charts.push(new Chart(desk, part(id), () => charts[1 - n]));
  }
  const [standing, proposed] = charts;
  // One set of controls moves both.
  part("chart-tools").append(/** @type {Element} */ (part("standing-chart").querySelector(".toolbar")));
  let [revealed, centred] = [0, ""];

  desk.watch(["view", "further", "selected", "reveals", "allSidings"], () => {
    const { view } = desk;
    const proposal = desk.replanned?.arrangement ?? null;
    const many = !!view && view.sketch.sidings.flat().length > MANY_SIDINGS;
    const tracks = view ? tracksOf(view, [view.standing, proposal ?? []].flat(), desk.allSidings || !many) : [];
    part("all-sidings-label").hidden = !many;
    part("proposed").hidden = !proposal;
    standing.draw(view?.standing ?? null, tracks);
    proposed.draw(proposal, tracks);

    const frame = `${view?.sketch.id} ${!!proposal} ${desk.allSidings}`;
    if (view && frame !== centred) {
      const middle = tracks.indexOf(view.sketch.platforms[0]) + view.sketch.platforms.length / 2;
      for (const { scroller } of charts) {
        scroller.scrollTo(0, (scroller.scrollHeight * middle) / tracks.length - scroller.clientHeight / 2);
      }
    }
    if (revealed !== desk.reveals) (proposal ? proposed : standing).bars.reveal();
    [revealed, centred] = [desk.reveals, frame];
  });
}
