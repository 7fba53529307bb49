/** The drivers and conductors: adding, editing and removing them, and giving them a duty. */

import { failure, post, remove } from "../../controlroom/live/api.js";
import { banner, button, control, el, hint, onSubmit, part, show, walkByArrows } from "../../controlroom/support/dom.js";
import { folded, local, say } from "../../controlroom/support/words.js";
import { dotted } from "../../notices/words.js";
import { TASKS, time } from "../words.js";
import { NO_ONE, option } from "./words.js";

/** @import { Person } from "../wire.js" */

const FIELDS = /** @type {const} */ (["name", "task", "base", "telephone", "account"]);
const ANY_BASE = say("Any", "指定なし");

/** @param {import("./state.js").Office} office @param {import("../../controlroom/parts/sender.js").Sender} sender */
export function mountPeople(office, sender) {
  const dialog = /** @type {HTMLDialogElement} */ (part("person-dialog"));
  const dutyOf = (/** @type {Person | null} */ person) =>
    office.roster?.duties.find((duty) => duty.person === person?.id)?.id ?? "";
  /** @type {Person | null} */
  let edited = null;
  let busy = false;

  function draw() {
    if (office.view !== "people") return;
    const [sought, task] = [folded(control("find").value), control("task").value];
    const stations = new Map(office.roster?.stations);
    const duties = new Map(office.roster?.duties.map(({ person, id }) => [person, id]));
    const people = (office.roster?.people ?? []).filter(
      (each) => (!task || each.task === task) && folded(dotted(each.name, duties.get(each.id))).includes(sought),
    );
    const rows = people.map((person, index) => {
      const base = stations.get(person.base);
      const cells = [TASKS[person.task], base ? local(base) : ANY_BASE, person.telephone, person.account, duties.get(person.id)];
      return el(
        "tr",
        { "data-key": person.id, onclick: () => office.may("crew") && edit(person) },
        el("th", { scope: "row", class: "wide" }, button(person.name, () => {}, { class: "plain", tabindex: index ? -1 : 0 })),
        cells.map((words) => el("td", { class: "brief" }, words || "—")),
      );
    });
    show(part("people-rows"), rows);
    show(part("no-people"), !rows.length && hint(say("No one is listed. Add a person, or clear the search.", "該当する乗務員はいません。追加するか、検索を消してください。")));
    part("add-person").hidden = !office.may("crew");
  }

  function offerDuties() {
    const duties = office.duties.filter(({ task }) => task === control("person-task").value);
    const options = duties.map((duty) =>
      option(duty.id, dotted(duty.id, time(duty.sign_on), office.personOn(duty)?.name ?? NO_ONE)),
    );
    show(part("person-duty"), option("", say("None", "なし")), options);
  }

  /** @param {Person | null} person */
  function edit(person) {
    edited = person;
    const bases = [...new Set(office.duties.map(({ base }) => base))];
    const options = bases.map((base) => option(office.roster?.stations[base][0] ?? "", office.station(base)));
    show(part("person-base"), option("", ANY_BASE), options);
    for (const name of FIELDS) control(`person-${name}`).value = person?.[name] ?? (name === "task" ? "drive" : "");
    offerDuties();
    control("person-duty").value = dutyOf(person);
    show(part("person-problem"));
    part("remove-person").hidden = !person;
    dialog.showModal();
  }

  /** @param {() => Promise<unknown>} request */
  async function attempt(request) {
    if (busy) return;
    busy = true;
    const answer = await request().catch(failure);
    busy = false;
    office.refetch.now();
    if (answer instanceof Error) return show(part("person-problem"), banner("bad", `✕ ${answer.message}`));
    sender.clear();
    dialog.close();
  }

  async function save() {
    const details = Object.fromEntries(FIELDS.map((name) => [name, control(`person-${name}`).value.trim()]));
    details.telephone = folded(details.telephone);
    const [had, duty] = [dutyOf(edited), control("person-duty").value];
    edited = await post(edited ? `crew-members/${edited.id}/` : "crew-members/", details);
    if (duty === had) return;
    await post(`${office.day?.path}assignments/`, { duty: duty || had, person: duty ? edited?.id : null });
  }

  part("remove-person").onclick = () => {
    const sure = button(say("Remove for good", "削除する"), () => attempt(() => remove(`crew-members/${edited?.id}/`)), { class: "link" });
    show(part("person-problem"), banner("warn", say("Their duty is left with no one, and their handheld is shut out.", "担当行路は担当者なしになり、端末は使えなくなります。"), sure));
  };
  onSubmit(part("person"), () => attempt(save));
  part("add-person").onclick = () => edit(null);
  part("close-person").onclick = () => dialog.close();
  part("person-task").onchange = offerDuties;
  walkByArrows(part("people-rows"), "button");
  office.watch(["listed", "view"], draw);
}
