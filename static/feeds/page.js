/** Keeps the feeds' health current, and leaves the forms alone. */

import { part, show } from "../controlroom/support/dom.js";

const EVERY_MS = 5000;

async function refresh() {
  const health = part("health");
  let fresh = null;
  try {
    const signal = AbortSignal.timeout(2 * EVERY_MS);
    const answer = await fetch(health.dataset.source ?? "", { signal });
    const page = new DOMParser().parseFromString(await answer.text(), "text/html");
    fresh = page.getElementById("health");
  } catch {
    // The notice below says so.
  }
  part("stale").hidden = !!fresh;
  if (fresh) {
    for (const list of health.querySelectorAll("details[open]")) {
      fresh.querySelector(`#${list.id}`)?.setAttribute("open", "");
    }
    show(health, [...fresh.children]);
  }
  setTimeout(refresh, EVERY_MS);
}

setTimeout(refresh, EVERY_MS);
