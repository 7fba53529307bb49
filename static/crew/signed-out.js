/** Every sign-out ends on the sign-in page, which erases what handhelds kept. A cab's memory stays. */

import { namesUnder, read, write } from "../controlroom/support/storage.js";

const PREFIX = "handheld ";

window.caches?.keys().then((names) => {
  for (const name of names) if (name.startsWith(PREFIX)) caches.delete(name);
});
for (const railway of namesUnder(PREFIX)) {
  write("localStorage", `terminal ${railway} ${read("localStorage", PREFIX + railway)?.token}`, null);
  write("localStorage", PREFIX + railway, null);
}
