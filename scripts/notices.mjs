// Prints the licences of the libraries that are built into the app, and fails on one that is not permissive.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';

const ALLOWED = /MIT|Apache-2\.0|BSD|ISC|Zlib|Unicode|Unlicense|CC0|BSL-1\.0|MPL-2\.0/;

/** @type {(...words: string[]) => string} */
const cargo = (...words) =>
  execFileSync('cargo', [...words, '--locked'], { encoding: 'utf8', maxBuffer: 1 << 28 });

const target = 'wasm32-unknown-unknown';
const linked = cargo('tree', '--target', target, '--edges', 'normal,no-proc-macro', '--prefix', 'none');
/** @type {{ name: string, version: string, license: string, manifest_path: string }[]} */
const crates = JSON.parse(cargo('metadata', '--format-version', '1', '--filter-platform', target)).packages;
// MQTT.js comes bundled with other libraries, each under a comment that gives its path. One of them is no dependency of
// it, so package.json lists esbuild-plugin-polyfill-node, for its licence alone.
const bundled = fs
  .readFileSync('node_modules/mqtt/dist/mqtt.js', 'utf8')
  .matchAll(/\/\/ node_modules\/((?:@[^/]+\/)?[^/]+)/g);
const direct = Object.keys(JSON.parse(fs.readFileSync('package.json', 'utf8')).dependencies);
const scripts = [...new Set([...direct, ...Array.from(bundled, ([, name]) => name)])].map((name) => {
  const own = `node_modules/mqtt/node_modules/${name}/package.json`;
  const manifest = fs.existsSync(own) ? own : `node_modules/${name}/package.json`;
  return { ...JSON.parse(fs.readFileSync(manifest, 'utf8')), manifest_path: manifest };
});

const used = crates.filter(
  ({ name, version }) => !name.startsWith('meterscope') && linked.includes(`\n${name} v${version}`),
);
for (const { name, version, license, manifest_path: manifest } of [...used, ...scripts]) {
  if (!ALLOWED.test(license)) throw new Error(`${name} is under ${license}`);
  const folder = path.dirname(manifest);
  const files = fs
    .readdirSync(folder, { withFileTypes: true })
    .filter((file) => file.isFile() && /^(licen[cs]e|copying)/i.test(file.name));
  const texts = files.map((file) => fs.readFileSync(path.join(folder, file.name), 'utf8'));
  console.log([`==== ${name} ${version} (${license})`, ...texts].join('\n\n'));
}
