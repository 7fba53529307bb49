/** The handheld: one person's duty on their phone. */

import { LINKS } from "../controlroom/live/status.js";
import { badge, banner, el, part, show } from "../controlroom/support/dom.js";
import { clock } from "../controlroom/support/time.js";
import { local, say } from "../controlroom/support/words.js";
import { dotted } from "../notices/words.js";
import { mountCard } from "./card/card.js";
import { mountAlert } from "./handheld/alert.js";
import { Device } from "./handheld/device.js";
import { keepCopy } from "./handheld/offline.js";
import { mountReports } from "./handheld/reports.js";
import { STATUSES } from "./words.js";

const REFRESH_MS = 30_000;
const OFFLINE = say(
  "No link. This is the last duty received, and it may have changed.",
  "通信できません。最後に受信した行路です。変更されている場合があります。",
);
const NO_DUTY = document.body.dataset.simulated
  ? say("Choose a duty to take over from the simulator.", "担当する模擬行路を選んでください。")
  : say("You have no duty today. Ask the crew office.", "本日の行路がありません。当直に確認してください。");

const device = new Device(String(part("handheld").dataset.user), draw);
const drawAlert = mountAlert(device);
const drawReports = mountReports(device);
const drawCard = mountCard(part("card"), NO_DUTY);

function drawClock() {
  show(part("clock"), device.terminal?.memory.welcome && clock(device.terminal.now));
}

/** @param {import("../notices/terminal/terminal.js").News} [news] */
function draw(news) {
  const { carried, link } = device;
  const { name, card, where, place } = carried ?? {};
  show(part("link"), badge(...LINKS[link]));
  show(part("holder"), name || say("Your duty", "自分の行路"));
  drawClock();
  show(part("where"), where && dotted(STATUSES[where], where === "standing_by" && place && local(place)));
  show(
    part("trouble"),
    link === "silent" && card && banner("bad", OFFLINE),
    link === "shut" && banner("bad", el("a", { href: "./" }, say("Sign in again", "再ログイン"))),
  );
  part("card").hidden = !carried;
  drawCard(card);
  drawAlert(news);
  drawReports();
}

const signOut = /** @type {HTMLFormElement} */ (document.querySelector("#account-menu form"));
signOut.onsubmit = (event) => {
  event.preventDefault();
  device.forget().finally(() => signOut.submit());
};
const refresh = () => document.hidden || device.refresh();
setInterval(refresh, REFRESH_MS);
addEventListener("online", refresh);
document.addEventListener("visibilitychange", refresh);
setInterval(drawClock, 1000);
draw();
device.refresh().then((failed) => failed || keepCopy());
