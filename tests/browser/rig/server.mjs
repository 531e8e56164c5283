// Serves a folder on localhost, as a static host would.
import { once } from 'node:events';
import fs from 'node:fs/promises';
import http from 'node:http';
import path from 'node:path';

/** @type {Record<string, string>} */
const CONTENT_TYPES = {
  '.css': 'text/css',
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript',
  '.json': 'application/json',
  '.mjs': 'text/javascript',
  '.png': 'image/png',
  '.svg': 'image/svg+xml',
  '.wasm': 'application/wasm',
  '.webmanifest': 'application/manifest+json',
};

export function builtApp() {
  const folder = process.env.METERSCOPE_DIST;
  if (!folder) throw new Error('METERSCOPE_DIST is not set: use scripts/test or scripts/bench');
  return folder;
}

/**
 * @param {string} folder
 * @param {string} basePath Where the folder appears. Starts and ends with a slash.
 */
export async function serve(folder, basePath = '/') {
  const server = http.createServer(async (request, response) => {
    // URL resolves dot segments, so the path cannot leave the folder.
    const { pathname } = new URL(request.url ?? '/', 'http://localhost');
    const file = path.join(
      folder,
      pathname.slice(basePath.length),
      pathname.endsWith('/') ? 'index.html' : '',
    );
    const body = pathname.startsWith(basePath) && (await fs.readFile(file).catch(() => false));
    const type = CONTENT_TYPES[path.extname(file)] ?? 'application/octet-stream';
    if (body) response.writeHead(200, { 'content-type': type }).end(body);
    else response.writeHead(404).end();
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = /** @type {import('node:net').AddressInfo} */ (server.address());
  const origin = `http://127.0.0.1:${port}`;
  return {
    origin,
    url: origin + basePath,
    close() {
      server.close();
      server.closeAllConnections();
    },
  };
}
