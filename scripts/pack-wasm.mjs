// Runs after trunk. Packs the app's WebAssembly with xz, which is a quarter smaller than a server's
// gzip and also helps where the server compresses nothing. static/start.js unpacks it.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';

const root = process.env.TRUNK_STAGING_DIR ?? process.argv[2];
execFileSync('xz', [
  '--check=crc32',
  '--lzma2=preset=9e,dict=2MiB,lc=4,pb=0',
  path.join(root, 'meterscope_bg.wasm'),
]);

// The library comes only as a classic script, which a module worker cannot load.
const library = fs.readFileSync('node_modules/xz-decompress/dist/package/xz-decompress.min.js', 'utf8');
fs.writeFileSync(
  path.join(root, 'xz.js'),
  `const scope = {};\n(function () {\n${library}\n}).call(scope);\nexport const { XzReadableStream } = scope['xz-decompress'];\n`,
);
