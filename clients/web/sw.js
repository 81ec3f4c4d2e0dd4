// Lets the app open with no connection. Browsers run it only on HTTPS and localhost; nothing depends on it.
const CACHE = "cipherlens-app";
const isAppFile = (url) => url === registration.scope || url.startsWith(`${registration.scope}app/`);

self.addEventListener("install", () => self.skipWaiting());

// Each page that loads names its own files, so there is no list to keep up.
self.addEventListener("message", (event) => {
  const stored = caches.open(CACHE).then((cache) => cache.addAll([...new Set(event.data)].filter(isAppFile)));
  event.waitUntil(stored.catch(() => {}));
});

self.addEventListener("fetch", (event) => {
  const url = event.request.url.split(/[?#]/)[0];
  if (event.request.method !== "GET" || !isAppFile(url)) return;
  event.respondWith(fetch(event.request).catch(async () => (await caches.match(url, { ignoreVary: true })) ?? Response.error()));
});
