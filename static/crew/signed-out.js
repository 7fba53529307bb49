/** Every sign-out ends on the sign-in page, which erases what handhelds kept. A cab's memory stays. */

import { read, write } from "../notices/terminal/memory.js";

const PREFIX = "handheld ";
const isHandhelds = (/** @type {string} */ name) => name.startsWith(PREFIX);

window.caches?.keys().then((names) => names.filter(isHandhelds).forEach((name) => caches.delete(name)));
try {
  for (const key of Object.keys(localStorage).filter(isHandhelds)) {
    const railway = key.slice(PREFIX.length);
    write("localStorage", `terminal ${railway} ${read("localStorage", key)?.token}`, null);
    write("localStorage", key, null);
  }
} catch {
  // Storage is forbidden, so nothing was kept in it.
}
