/** The list of formations whose terminals can be taken over. */

import { banner, part, show } from "../controlroom/support/dom.js";
import { practise } from "./practice.js";

for (const opener of document.querySelectorAll("button")) {
  const { formation, kind, end } = opener.dataset;
  if (!formation) continue;
  opener.onclick = async () => {
    const failed = await practise(formation, kind, end);
    show(part("outcome"), failed && banner("bad", failed.message));
    if (failed) part("outcome").scrollIntoView();
  };
}
