import init from './meterscope.js';

init().catch((/** @type {unknown} */ error) => {
  document.body.textContent = `Meterscope could not start. Reload the page, or update the browser. (${error})`;
});
