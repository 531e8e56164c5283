// Serves a folder on localhost, as a static host would.
import { once } from 'node:events';
import fs from 'node:fs/promises';
import http from 'node:http';
import path from 'node:path';
import { gzipSync } from 'node:zlib';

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
};

export function builtApp() {
  const folder = process.env.METERSCOPE_DIST;
  if (!folder) throw new Error('METERSCOPE_DIST is not set: use scripts/test or scripts/bench');
  return folder;
}

/**
 * @param {string} folder
 * @param {string} basePath Where the folder appears. Starts and ends with a slash.
 * @param {object} [habits]
 * @param {boolean} [habits.redirectsIndex] Sends /index.html on to /, as Cloudflare Pages does.
 * @param {boolean} [habits.refusesUnknownTypes] As IIS does.
 * @param {boolean} [habits.compresses] With gzip, as most hosts do.
 */
export async function serve(
  folder,
  basePath = '/',
  { redirectsIndex, refusesUnknownTypes, compresses } = {},
) {
  /** @type {Map<string, Buffer>} */
  const packed = new Map();
  const server = http.createServer(async (request, response) => {
    // URL resolves dot segments, so the path cannot leave the folder.
    const { pathname, search } = new URL(request.url ?? '/', 'http://localhost');
    if (redirectsIndex && pathname.endsWith('/index.html'))
      return response.writeHead(308, { location: `./${search}` }).end();
    const file = path.join(
      folder,
      pathname.slice(basePath.length),
      pathname.endsWith('/') ? 'index.html' : '',
    );
    const body = pathname.startsWith(basePath) && (await fs.readFile(file).catch(() => false));
    const type = CONTENT_TYPES[path.extname(file)];
    if (!Buffer.isBuffer(body) || (refusesUnknownTypes && !type)) return response.writeHead(404).end();
    response.setHeader('content-type', type ?? 'application/octet-stream');
    if (!compresses) return response.end(body);
    if (!packed.has(file)) packed.set(file, gzipSync(body));
    response.setHeader('content-encoding', 'gzip').end(packed.get(file));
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
