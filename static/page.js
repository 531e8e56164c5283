import { installForOffline } from './lifecycle.js';
import { start } from './start.js';

const RETRY_MS = 15_000;

start().then(installForOffline, (/** @type {unknown} */ error) => {
  document.body.textContent = `Meterscope could not start. Reload the page, or update the browser. (${error})`;
  if (new URLSearchParams(location.search).has('kiosk')) setTimeout(() => location.reload(), RETRY_MS);
});
