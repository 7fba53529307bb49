/** The browser's storage, as JSON. Storage that is full or forbidden must not stop a screen. */

/** @typedef {"localStorage" | "sessionStorage"} Kind */

/** @param {Kind} storage @param {string} key */
export const read = (storage, key) =>
  guarded(() => JSON.parse(window[storage].getItem(key) ?? "null"));

/** Null erases. Returns whether it worked. @param {Kind} storage @param {string} key @param {unknown} value */
export const write = (storage, key, value) =>
  !!guarded(() => {
    if (value) window[storage].setItem(key, JSON.stringify(value));
    else window[storage].removeItem(key);
    return true;
  });

/** What follows the prefix, in each key of the local storage that has it. @param {string} prefix */
export const namesUnder = (prefix) =>
  (guarded(() => Object.keys(localStorage)) ?? [])
    .filter((key) => key.startsWith(prefix))
    .map((key) => key.slice(prefix.length));

/** @template T @param {() => T} use */
function guarded(use) {
  try {
    return use();
  } catch {
    return null;
  }
}
