// Keeps one whole version of the app for offline use. scripts/finish-build.mjs fills in the two constants.

const VERSION = '';
/** @type {Record<string, string>} Each file's path, and the hash of its content. */
const FILES = {};

/** @typedef {Event & { waitUntil(work: Promise<unknown>): void }} ExtendableEvent */
/** @typedef {ExtendableEvent & { request: Request, clientId: string, respondWith(response: Promise<Response>): void }} FetchEvent */
/** @type {{ registration: ServiceWorkerRegistration, clients: { claim(): Promise<void>, matchAll(options: object): Promise<{ id: string }[]> }, skipWaiting(): void }} */
const worker = /** @type {any} */ (globalThis);

const PREFIX = `meterscope ${worker.registration.scope} `;
const CACHE = PREFIX + VERSION;

// The hashes make the install fail as a whole if the server is halfway through a deployment.
addEventListener('install', (event) => {
  const requests = Object.entries(FILES).map(
    ([path, integrity]) => new Request(path, { integrity, cache: 'no-cache' }),
  );
  /** @type {ExtendableEvent} */ (event).waitUntil(
    caches.open(CACHE).then((cache) => cache.addAll(requests)),
  );
});

addEventListener('activate', (event) =>
  /** @type {ExtendableEvent} */ (event).waitUntil(worker.clients.claim()),
);

// A new version waits until a page asks for it, so that it never interrupts anything.
addEventListener('message', () => worker.skipWaiting());

/**
 * Not while a newer version is on its way, nor while another tab may still run an older one.
 * @param {string} ownTab
 */
async function dropOtherVersions(ownTab) {
  const { installing, waiting } = worker.registration;
  const tabs = await worker.clients.matchAll({ includeUncontrolled: true });
  if (installing || waiting || tabs.some(({ id }) => id !== ownTab)) return;
  const others = (await caches.keys()).filter((name) => name.startsWith(PREFIX) && name !== CACHE);
  await Promise.all(others.map((name) => caches.delete(name)));
}

/** @param {Request} request */
async function respond(request) {
  const path = request.url.slice(worker.registration.scope.length).split(/[?#]/)[0] || 'index.html';
  // Every version has a folder of its own, so an older page finds only its own files in the older caches.
  return (await caches.match(path, { cacheName: CACHE })) ?? (await caches.match(request)) ?? fetch(request);
}

addEventListener('fetch', (event) => {
  const fetching = /** @type {FetchEvent} */ (event);
  if (!fetching.request.url.startsWith(worker.registration.scope)) return;
  fetching.respondWith(respond(fetching.request));
  if (fetching.request.url.endsWith(`${VERSION}/page.js`))
    fetching.waitUntil(dropOtherVersions(fetching.clientId));
});
