/** Taking over a terminal from the simulator. */

import { failure, post, RAILWAY } from "../controlroom/live/api.js";
import { remembered } from "./terminal/memory.js";

/**
 * Open one in a new tab, enrolling it unless this browser has been that terminal before.
 * @param {string} formation @param {string} [kind] @param {string} [end]
 * @returns {Promise<Error | undefined>}
 */
export async function practise(formation, kind = "cab", end = "A") {
  // A browser allows a new tab only during the click.
  const tab = window.open() ?? window;
  const known = remembered().find(
    ({ memory: { welcome } }) =>
      welcome?.formation === formation && welcome.kind === kind && [end, ""].includes(welcome.end),
  );
  const enrolled = known
    ? { page: `/${RAILWAY}/${kind}/#${known.token}` }
    : await post("terminals/", { formation, kind, end }).catch(failure);
  if (enrolled instanceof Error) {
    if (tab !== window) tab.close();
    return enrolled;
  }
  tab.location.assign(new URL(enrolled.page, location.href));
}
