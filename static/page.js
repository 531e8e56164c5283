import { installForOffline } from './lifecycle.js';
import { start } from './start.js';

const KIOSK_RESTART_MS = 5000;

/** Clears the page, because a page that has stopped would show its last readings as good for ever. */
function giveUp(/** @type {unknown} */ error) {
  const message = document.createElement('p');
  message.role = 'alert';
  message.textContent = `Meterscope has stopped. Reload the page. Recordings and the write log are kept. (${error})`;
  document.body.replaceChildren(message);
  if (new URLSearchParams(location.search).has('kiosk'))
    setTimeout(() => location.reload(), KIOSK_RESTART_MS);
}

const onError = (/** @type {unknown} */ error) => error instanceof WebAssembly.RuntimeError && giveUp(error);
addEventListener('error', (event) => onError(event.error));
addEventListener('unhandledrejection', (event) => onError(event.reason));

start().then(installForOffline, giveUp);
