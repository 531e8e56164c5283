import { installForOffline } from './lifecycle.js';
import init from './meterscope.js';

const RETRY_MS = 15_000;

init().then(installForOffline, (/** @type {unknown} */ error) => {
  document.body.textContent = `Meterscope could not start. Reload the page, or update the browser. (${error})`;
  if (new URLSearchParams(location.search).has('kiosk')) setTimeout(() => location.reload(), RETRY_MS);
});
