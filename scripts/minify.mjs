// Runs after trunk. Minifies the scripts and styles that do not come minified.
import fs from 'node:fs';
import path from 'node:path';
import { transformSync } from 'esbuild';

const root = process.env.TRUNK_STAGING_DIR ?? process.argv[2];
// finish-build.mjs fills in the service worker line by line.
const wanted = fs
  .readdirSync(root)
  .filter((file) => /\.(js|css)$/.test(file) && !file.includes('.min.') && file !== 'service-worker.js');
for (const file of wanted.map((name) => path.join(root, name))) {
  const options = file.endsWith('.css')
    ? { loader: /** @type {const} */ ('css') }
    : { format: /** @type {const} */ ('esm') };
  fs.writeFileSync(file, transformSync(fs.readFileSync(file), { minify: true, ...options }).code);
}
