/** Keeps a screen's clock and open days current. */

import { RAILWAY } from "./api.js";
import { Follower } from "./follower.js";
import { listen } from "./socket.js";

/** @import { Change, Heartbeat } from "./wire.js" */

/** @param {Pick<import("../state.js").Desk, "set" | "hear" | "follow">} desk */
export function connect(desk) {
  /** @type {Map<number, Follower>} by the id of the day */
  let followers = new Map();
  const publish = () => desk.follow([...followers.values()].flatMap(({ day }) => day ?? []));

  /** @param {Heartbeat} heartbeat */
  function hear(heartbeat) {
    const known = followers;
    followers = new Map();
    for (const open of heartbeat.days) {
      const follower = known.get(open.id) ?? new Follower(open, publish);
      followers.set(open.id, follower);
      follower.hear(open);
    }
    const behind = [...followers.values()].some((follower) => follower.behind);
    desk.hear(heartbeat);
    desk.set({ link: behind ? "behind" : "live" });
    publish();
  }

  /** @param {Heartbeat | Change} message */
  function receive(message) {
    if (message.type === "change") followers.get(message.day)?.receive(message);
    else if (message.type === "heartbeat") hear(message);
  }

  listen(`/ws/${RAILWAY}/`, receive, (link) => desk.set({ link }));
}
