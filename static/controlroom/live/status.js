/** A desk's clock, and whether its connection can be trusted. */

import { badge, banner, el, part, show } from "../support/dom.js";
import { calendarDate, exactClock } from "../support/time.js";
import { local, say } from "../support/words.js";

/** @import { LiveDesk } from "./desk.js" */

const CLOCK_MS = 250;
const OUT_OF_DATE = ["stalled", "silent", "shut"];

/** @type {Record<LiveDesk["link"], [tone: string, words: string]>} */
export const LINKS = {
  connecting: ["", say("○ Connecting", "○ 接続中")],
  live: ["good", say("● Connected", "● 接続")],
  behind: ["warn", say("▲ Behind", "▲ 更新遅れ")],
  stalled: ["bad", say("✕ Forecast stopped", "✕ 予測停止")],
  silent: ["bad", say("✕ No contact", "✕ 通信断")],
  shut: ["bad", say("✕ Signed out", "✕ ログアウト済み")],
};

/** @param {LiveDesk} desk */
export function mountStatus(desk) {
  const tick = () => {
    if (!desk.heartbeat) return;
    show(part("clock"), exactClock(desk.present));
    show(part("date"), calendarDate(desk.present));
  };
  setInterval(tick, CLOCK_MS);
  desk.watch(["link", "heartbeat"], () => {
    tick();
    show(part("link"), badge(...LINKS[desk.link]));
    show(part("alarm"), alarm(desk));
    part("desk").classList.toggle("out-of-date", OUT_OF_DATE.includes(desk.link));
    part("paused")?.toggleAttribute("hidden", desk.heartbeat?.clock.speed !== 0);
  });
}

/** @param {LiveDesk} desk */
function alarm({ link, heartbeat, currentAt }) {
  const last = currentAt && exactClock(currentAt);
  if (link === "shut") {
    const words = say(
      "You are signed out, or no longer have a role here. This screen has stopped. ",
      "ログアウトしたか、権限がなくなりました。この画面は更新されません。",
    );
    const again = el("a", { href: location.pathname }, say("Sign in again", "再ログイン"));
    return banner("bad", words, again);
  }
  const words = {
    silent: last
      ? say(
          `Nothing heard since ${last}. This screen is out of date. Trying again…`,
          `${last} 以降、通信がありません。この画面は最新ではありません。再接続しています…`,
        )
      : say(
          "The server cannot be reached. Trying again…",
          "サーバーに接続できません。再接続しています…",
        ),
    stalled: say(
      `No forecast has come since ${last}. This screen is out of date, and notices may not reach the cabs: use the radio.`,
      `${last} 以降、予測が届いていません。この画面は最新ではなく、通告が運転台に届かないことがあります。無線を使用してください。`,
    ),
    behind: say(
      "This screen is behind the log. The newest orders and reports may not be shown yet.",
      "画面の更新が遅れています。最新の指令や実績が未反映の可能性があります。",
    ),
  }[String(link)];
  const problem = words ?? (heartbeat?.problem && local(heartbeat.problem));
  return problem ? banner(OUT_OF_DATE.includes(link) ? "bad" : "warn", problem) : null;
}
