/** The service worker. It serves the copy that offline.js keeps when the server is out of reach. */

const PATIENCE_MS = 4000;
const CACHE = `handheld ${new URL(self.registration.scope).pathname}`;

/** Once the page has come from the copy, its scripts do too: they match it, and need not wait. */
let offline = false;

self.addEventListener("install", () => self.skipWaiting());
self.addEventListener("activate", (event) => event.waitUntil(self.clients.claim()));
self.addEventListener("fetch", (event) => {
  const { request } = event;
  if (request.method !== "GET") return;
  if (request.mode === "navigate") event.respondWith(page(request));
  else if (offline && request.destination) event.respondWith(asset(request));
});

/** @param {Request} request */
const copyOf = (request) => caches.match(request, { cacheName: CACHE, ignoreSearch: true, ignoreVary: true });

/** @param {Request} request */
const asset = async (request) => (await copyOf(request)) ?? fetch(request);

/** @param {Request} request */
async function page(request) {
  const fresh = fetch(request);
  const late = new Promise((resolve) => setTimeout(resolve, PATIENCE_MS));
  const answer = await Promise.race([fresh, late]).catch(() => null);
  offline = !answer || answer.status >= 500;
  if (offline) return (await copyOf(request)) ?? fresh;
  if (!answer.ok) await caches.delete(CACHE); // signed out elsewhere, or no longer allowed
  return answer;
}
