/** What depot staff enter about the selected formation. */

import { control, el, onSubmit, part, show } from "../../controlroom/support/dom.js";
import { clock, HOUR, readClock } from "../../controlroom/support/time.js";
import { local, say } from "../../controlroom/support/words.js";

/** @import { Monitor } from "./state.js" */

const FORMS = ["out-of-use", "reserve"];
/** A typed time is read as the one nearest to this far ahead: from an hour ago until tomorrow. */
const AHEAD = 11 * HOUR;

/** @param {Monitor} monitor @param {import("../../controlroom/parts/sender.js").Sender} sender */
export function mountDepot(monitor, sender) {
  const form = (/** @type {string} */ id) => /** @type {HTMLFormElement} */ (part(`${id}-form`));

  /** @param {string} wanted one of FORMS, or "" to close them */
  function open(wanted) {
    for (const id of FORMS) {
      if (id !== wanted && form(id).contains(document.activeElement)) part(id).focus();
      form(id).reset();
      form(id).hidden = id !== wanted;
      part(id).ariaExpanded = String(id === wanted);
    }
    if (!wanted) return;
    if (wanted === "reserve") suggestReservation(monitor);
    form(wanted).querySelector("input")?.focus();
    form(wanted).scrollIntoView({ block: "nearest" });
  }

  /** @param {string} kind @param {object} [fields] */
  function enter(kind, fields = {}) {
    const decision = { kind, formation: monitor.name, ...fields };
    sender.send([decision], monitor.fleet?.revision ?? 0, { onStored: () => open("") });
  }

  for (const id of FORMS) {
    part(id).onclick = () => open(form(id).hidden ? id : "");
    form(id).onkeydown = ({ key, isComposing }) => void (key === "Escape" && !isComposing && open(""));
  }
  part("release").onclick = () => enter("return_to_use");
  for (const inspection of ["short", "periodic"]) {
    part(`${inspection}-done`).onclick = () => enter("inspected", { inspection });
  }
  onSubmit(form("out-of-use"), () =>
    enter("out_of_use", { reason: control("reason").value, days: Number(control("days").value) }),
  );
  onSubmit(form("reserve"), () => {
    const [since, until] = ["since", "until"].map((id) =>
      readClock(control(id).value, monitor.present + AHEAD),
    );
    if (since === null || until === null) {
      return sender.refuse(say("Type the times as 14:30.", "時刻は 14:30 の形式で入力してください。"));
    }
    enter("reserve", {
      task: control("task").value,
      station: control("station").value,
      since: Math.max(0, since - monitor.origin),
      until: until - monitor.origin,
    });
  });

  monitor.watch(["name", "dayId"], () => open(""));
  monitor.watch(["fleet", "name", "link"], () => {
    const { formation } = monitor;
    part("depot").hidden = !formation;
    if (!formation) return;
    control("depot").disabled = !monitor.may("maintain");
    control("release").disabled = !formation.withdrawn && !formation.reservations.length;
    control("short-done").disabled = formation.short.today === "done";
    control("periodic-done").disabled = formation.periodic.today === "done";
  });
}

/** At its own depot, for the next two hours. @param {Monitor} monitor */
function suggestReservation({ fleet, formation, present }) {
  const sidings = Object.entries(fleet?.sidings ?? {});
  show(part("station"), sidings.map(([value, name]) => el("option", { value }, local(name))));
  const own = sidings.find(([, name]) => name.en === formation?.depot.en);
  if (own) control("station").value = own[0];
  control("since").value = clock(present);
  control("until").value = clock(present + 2 * HOUR);
}
