// A Chromium tab that can be hidden. Playwright keeps every page that it attaches to visible, so this one is
// driven by the DevTools protocol directly.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { prepare } from './browser.mjs';

/**
 * Speaks the protocol as `--remote-debugging-pipe` carries it: JSON messages, each ended by a zero byte.
 * @param {import('node:child_process').ChildProcess} chromium
 * @returns {(method: string, params?: object, sessionId?: string) => Promise<any>}
 */
function connect(chromium) {
  const [commands, replies] = /** @type {import('node:stream').Duplex[]} */ (chromium.stdio.slice(3));
  const waiting = new Map();
  let partial = '';
  replies.setEncoding('utf8').on('data', (text) => {
    const messages = (partial + text).split('\0');
    partial = messages.pop() ?? '';
    for (const message of messages.map((json) => JSON.parse(json))) waiting.get(message.id)?.(message);
  });
  return async (method, params, sessionId) => {
    const id = waiting.size + 1;
    commands.write(`${JSON.stringify({ id, method, params, sessionId })}\0`);
    const { result, error } = await new Promise((resolve) => waiting.set(id, resolve));
    if (error) throw new Error(`${method}: ${error.message}`);
    return result;
  };
}

/** @param {string} origin */
export async function launchBare(origin) {
  const { profile, executablePath, args, env, usb, remove } = prepare(origin);
  const flags = ['--headless', '--no-sandbox', '--remote-debugging-pipe', `--user-data-dir=${profile}`];
  const chromium = spawn(executablePath, [...args, ...flags, 'about:blank'], {
    env,
    stdio: ['ignore', 'ignore', 'ignore', 'pipe', 'pipe'],
  });
  const exited = once(chromium, 'exit');
  const send = connect(chromium);
  const openTab = () => send('Target.createTarget', { url: 'about:blank' });
  const { sessionId } = await send('Target.attachToTarget', { ...(await openTab()), flatten: true });
  return {
    ...usb,
    /** @param {string} url */
    goto: (url) => send('Page.navigate', { url }, sessionId),
    /** @param {string} expression */
    evaluate: async (expression) =>
      (await send('Runtime.evaluate', { expression, returnByValue: true }, sessionId)).result.value,
    hide: openTab,
    async close() {
      chromium.kill();
      await exited;
      await remove();
    },
  };
}
