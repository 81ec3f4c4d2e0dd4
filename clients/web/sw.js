// Lets the app open with no connection. Browsers run it only on HTTPS and localhost; nothing depends on it.
const CACHE = "cipherlens-app";
const PATIENCE_MS = 5000; // a guess: longer than a poor connection needs for a small file
const isAppFile = (url) => url === registration.scope || url.startsWith(`${registration.scope}app/`);
let serverFailed = false; // since the last page was opened; its other files then come from the cache without a wait

self.addEventListener("install", () => self.skipWaiting());

// Each page that loads names its own files, so there is no list to keep up.
self.addEventListener("message", (event) => {
  const stored = caches.open(CACHE).then((cache) => cache.addAll([...new Set(event.data)].filter(isAppFile)));
  event.waitUntil(stored.catch(() => {}));
});

/** The server's answer, or the cached file if the server fails or stalls. A cache that fails or stalls is ignored. */
function answer(request, url) {
  return new Promise((resolve) => {
    const fromCache = async () => {
      const cached = await caches.match(url, { ignoreVary: true }).catch(() => null);
      if (!cached) return;
      serverFailed = true;
      resolve(cached);
    };
    const timer = setTimeout(fromCache, serverFailed ? 0 : PATIENCE_MS);
    fetch(request)
      .catch(() => Response.error())
      .then(async (response) => {
        clearTimeout(timer);
        if (response.type === "error" || response.status >= 500) {
          await Promise.race([fromCache(), new Promise((done) => setTimeout(done, 4 * PATIENCE_MS))]);
        }
        resolve(response);
      });
  });
}

self.addEventListener("fetch", (event) => {
  const url = event.request.url.split(/[?#]/)[0];
  if (event.request.method !== "GET" || !isAppFile(url)) return;
  if (event.request.mode === "navigate") serverFailed = false;
  event.respondWith(answer(event.request, url));
});
