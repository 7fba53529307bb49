/** Keeps the forecast of each open day current. */

import { Follower } from "./follower.js";

/** @import { Change, Heartbeat } from "./wire.js" */

/** @param {import("../state.js").Desk} desk */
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
    if ([...followers.values()].some((follower) => follower.behind)) desk.lag();
    publish();
  }

  /** @param {Heartbeat | Change} message */
  function receive(message) {
    if (message.type === "change") followers.get(message.day)?.receive(message);
    else if (message.type === "heartbeat") hear(message);
  }

  desk.start(receive);
}
