// Unpacks and starts the app's WebAssembly, which scripts/pack-wasm.mjs has packed.
import init from './meterscope.js';
import { XzReadableStream } from './xz.js';

export async function start() {
  const { ok, status, body } = await fetch(new URL('meterscope_bg.wasm.xz', import.meta.url));
  if (!ok || !body) throw new Error(`the server answered ${status}`);
  const unpacked = new Response(new XzReadableStream(body), {
    headers: { 'content-type': 'application/wasm' },
  });
  await init({ module_or_path: unpacked });
}
