// Joins the style sheets, and minifies them and the scripts that do not come minified.
import fs from 'node:fs';
import path from 'node:path';
import { buildSync, transformSync } from 'esbuild';

/** @param {string} root */
export function minify(root) {
  buildSync({ entryPoints: ['style/all.css'], outdir: root, bundle: true, minify: true });

  // finish-build.mjs fills in the service worker line by line.
  const scripts = fs
    .readdirSync(root)
    .filter((file) => file.endsWith('.js') && !file.includes('.min.') && file !== 'service-worker.js');
  for (const file of scripts.map((name) => path.join(root, name)))
    fs.writeFileSync(file, transformSync(fs.readFileSync(file), { minify: true, format: 'esm' }).code);
}
