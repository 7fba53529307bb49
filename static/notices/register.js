/** The register of terminals: what each reports, beside what the timetable expects. */

import { failure, post, remove } from "../controlroom/live/api.js";
import { LiveDesk } from "../controlroom/live/desk.js";
import { Latest } from "../controlroom/live/latest.js";
import { LINKS } from "../controlroom/live/status.js";
import {
  badge,
  banner,
  button,
  control,
  el,
  hint,
  onSubmit,
  part,
  show,
} from "../controlroom/support/dom.js";
import { folded, local, say } from "../controlroom/support/words.js";
import { crewName, dotted } from "./words.js";

/** @import { Enrolled, TerminalRow } from "./wire.js" */

const AGEING_MS = 4000;

const desk = new LiveDesk();
/** @type {Latest<TerminalRow[]>} */
const latest = new Latest(draw);
let changes = 0;
/** The terminal whose revocation waits for a second click. */
let doomed = 0;

function refresh() {
  changes++;
  draw();
}

function draw() {
  const age = Math.floor(performance.now() / AGEING_MS);
  const answer = latest.read("terminals/", `${changes} ${age}`);
  if (answer instanceof Error) show(part("below"), banner("bad", answer.message));
  if (!answer || answer instanceof Error) return;
  // The simulator leaves a cab that someone has open, which is no lost link.
  const open = answer.filter(
    ({ kind, linked, simulated }) => kind === "cab" && linked && !simulated,
  );
  const manned = new Set(open.map(({ formation }) => formation));
  const all = answer.filter(({ simulated, formation }) => !(simulated && manned.has(formation)));
  const wanted = folded(control("find").value);
  const troubled = (/** @type {TerminalRow} */ { mismatch, linked }) => !!mismatch || !linked;
  const listed = all
    .filter((each) => !control("troubled").checked || troubled(each))
    .filter(({ name, formation, train, due_train: due, duty, person }) =>
      folded(dotted(name, formation, train, due, duty, person)).includes(wanted),
    )
    .sort(
      (a, b) =>
        Number(!a.mismatch) - Number(!b.mismatch) || Number(a.simulated) - Number(b.simulated),
    );
  show(part("rows"), listed.map(row));
  const none = all.length
    ? say("No terminal fits these filters.", "該当する端末はありません。")
    : say(
        "No terminal is enrolled. An administrator enrols them here.",
        "端末は未登録です。管理者がこの画面で登録します。",
      );
  show(part("below"), !listed.length && hint(none));
  const [linked, wrong] = [all.filter((each) => each.linked), all.filter((each) => each.mismatch)];
  show(
    part("counts"),
    wrong.length > 0 &&
      badge("bad", say(`▲ Mismatches: ${wrong.length}`, `▲ 不一致 ${wrong.length}件`)),
    badge(
      "",
      say(`${linked.length} of ${all.length} connected`, `接続 ${linked.length}／${all.length}台`),
    ),
  );
}

/** @param {TerminalRow} terminal */
function row(terminal) {
  const { id, name, kind, formation, end, simulated, train, station, mismatch } = terminal;
  const what = kind === "cab" ? say(`Cab ${end}`, `運転台 ${end}`) : say("Display", "車内表示器");
  return el(
    "tr",
    { "data-key": id, class: mismatch && "bad" },
    el("th", { scope: "row", class: "brief" }, el("strong", {}, name)),
    el("td", {}, formation),
    el("td", {}, what, " ", simulated && badge("", say("simulated", "模擬"))),
    el("td", {}, link(terminal)),
    el("td", {}, terminal.due_train || "—"),
    el("td", {}, train || "—"),
    el("td", { class: "brief" }, station ? local(station) : "—"),
    el(
      "td",
      { class: "wide" },
      crewName(terminal, terminal.person),
      mismatch && el("p", { class: "toned" }, `▲ ${local(mismatch)}`),
    ),
    el("td", {}, !simulated && desk.may("administer") && revoker(terminal)),
  );
}

/** @param {TerminalRow} terminal */
function link({ linked, heard }) {
  if (!heard) return badge("", say("○ Never connected", "○ 接続実績なし"));
  return badge(...LINKS[linked ? "live" : "silent"]);
}

/** @param {TerminalRow} terminal */
function revoker({ id }) {
  /** @param {number} terminal */
  const ask = (terminal) => {
    doomed = terminal;
    draw();
  };
  if (id !== doomed) return [button(say("Revoke", "失効"), () => ask(id), { class: "danger" })];
  const revoke = async () => {
    const answer = await remove(`terminals/${id}/`).catch(failure);
    show(part("outcome"), answer instanceof Error && banner("bad", answer.message));
    refresh();
  };
  // "Keep" takes the first button's place, so that a double click revokes nothing.
  return [
    button(say("Revoke for good", "失効させる"), revoke, { class: "danger", "data-key": "sure" }),
    button(say("Keep", "やめる"), () => ask(0)),
  ];
}

async function enrol() {
  const [kind, end] = control("position").value.split(" ");
  const body = {
    formation: control("formation").value,
    kind,
    end,
    name: control("name").value.trim(),
  };
  control("enrol-button").disabled = true;
  /** @type {Enrolled | Error} */
  const answer = await post("terminals/", body).catch(failure);
  control("enrol-button").disabled = false;
  if (answer instanceof Error) return show(part("outcome"), banner("bad", answer.message));
  const advice = say(
    "✓ Enrolled. Open this link on the device, or paste the token there. Neither will be shown again.",
    "✓ 登録しました。端末でこのリンクを開くか、トークンを貼り付けてください。再表示はできません。",
  );
  show(
    part("outcome"),
    banner("good", advice),
    el("h3", {}, say("Link", "リンク")),
    el("code", { id: "page", class: "copy" }, location.origin + answer.page),
    el("h3", {}, say("Token", "トークン")),
    el("code", { class: "copy" }, answer.token),
  );
  refresh();
}

part("find").oninput = part("troubled").oninput = draw;
if (desk.has("administer")) onSubmit(part("enrol"), enrol);
desk.watch(["heartbeat", "link"], draw);
desk.onBulletin("notices", refresh);
desk.start();
