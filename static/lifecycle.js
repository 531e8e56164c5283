// Offline use, updates, and what an unattended screen needs.

const LOOK_FOR_UPDATES_MS = 10 * 60_000;
const WAKE_LOCK_MS = 5000;

/** @type {ServiceWorkerRegistration | undefined} */
let registration;

export async function installForOffline() {
  registration = await navigator.serviceWorker?.register('service-worker.js').catch(() => undefined);
  setInterval(() => registration?.update().catch(() => undefined), LOOK_FOR_UPDATES_MS);
}

/** A new version is stored whole and waits, or another tab has already taken it. */
export const hasUpdate = () =>
  Boolean(registration?.waiting && navigator.serviceWorker.controller) || superseded;

let superseded = false;
let controller = navigator.serviceWorker?.controller;
navigator.serviceWorker?.addEventListener('controllerchange', () => {
  superseded ||= Boolean(controller);
  controller = navigator.serviceWorker.controller;
});

export function takeUpdate() {
  const waiting = registration?.waiting;
  if (!waiting) return location.reload();
  waiting.addEventListener('statechange', () => waiting.state === 'activated' && location.reload());
  waiting.postMessage('take over');
}

export function stayUnattended() {
  // The browser lets go of the lock whenever the page is hidden.
  /** @type {WakeLockSentinel | undefined} */
  let lock;
  const keepAwake = async () => {
    if (lock?.released ?? true) lock = await navigator.wakeLock?.request('screen').catch(() => undefined);
  };
  keepAwake();
  setInterval(keepAwake, WAKE_LOCK_MS);
  // Only a person, or Chrome's --kiosk flag, can make a page fill the screen.
  addEventListener('click', () => document.documentElement.requestFullscreen?.().catch(() => undefined));
}
