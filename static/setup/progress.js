/** Follow an upload's job, and load the page again whenever it has moved on. */

import { part } from "../controlroom/support/dom.js";
import { say } from "../controlroom/support/words.js";

const PAUSE_MS = 400;
const PATIENCE_MS = 10_000;

const { address = "", state } = part("job").dataset;

async function ask() {
  const response = await fetch(address, { signal: AbortSignal.timeout(PATIENCE_MS) });
  // The page itself explains a sign-out or a lost role.
  if (response.redirected || [403, 404].includes(response.status)) return { working: false };
  return response.json();
}

for (;;) {
  const answer = await ask().catch(() => null);
  if (answer && !(answer.working && answer.state === state)) break;
  const seconds = Math.round(performance.now() / 1000);
  part("silent").hidden = !!answer;
  part("elapsed").textContent = say(`${seconds} s so far.`, `${seconds} 秒経過。`);
  await new Promise((resume) => setTimeout(resume, PAUSE_MS));
}
location.reload();
