/** Keeps a copy of the page and its files for worker.js. Browsers allow it only over HTTPS. */

const CACHE = `handheld ${location.pathname}`;

export async function keepCopy() {
  if (!navigator.serviceWorker) return;
  const files = performance
    .getEntriesByType("resource")
    .map(({ name }) => name)
    .filter((name) => /\.(js|css|svg)$/.test(name));
  try {
    await navigator.serviceWorker.register("worker.js");
    await (await caches.open(CACHE)).addAll([...new Set([location.pathname, ...files])]);
    await navigator.serviceWorker.ready;
    document.body.dataset.copied = "true";
  } catch {
    // The link has dropped or the storage is full. The last copy, if any, still serves.
  }
}

export const dropCopy = () => window.caches?.delete(CACHE);
