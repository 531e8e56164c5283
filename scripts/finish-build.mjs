// Moves the app into a folder named after its content, so that no page can ever
// load files of two versions, and tells the service worker what to keep.
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';

/** The browser keeps the first itself. The second is for IIS, which never serves it. */
const NOT_KEPT = ['service-worker.js', 'web.config'];
const AT_ROOT = ['index.html', 'manifest.json', ...NOT_KEPT];

/** @type {(root: string) => string[]} */
const filesIn = (root) =>
  fs
    .readdirSync(root, { recursive: true, encoding: 'utf8' })
    .filter((file) => fs.statSync(path.join(root, file)).isFile())
    .map((file) => file.replaceAll(path.sep, '/'))
    .sort();

/** @param {string} root */
export function finish(root) {
  const read = (/** @type {string} */ file) => fs.readFileSync(path.join(root, file));
  /** @type {(file: string, change: (text: string) => string) => void} */
  const edit = (file, change) => fs.writeFileSync(path.join(root, file), change(read(file).toString()));

  const whole = filesIn(root).reduce(
    (hash, file) => hash.update(file).update(read(file)),
    createHash('sha256'),
  );
  const folder = `app-${whole.digest('hex').slice(0, 12)}`;
  const moved = fs.readdirSync(root).filter((entry) => !AT_ROOT.includes(entry));
  fs.mkdirSync(path.join(root, folder));
  moved.forEach((entry) => fs.renameSync(path.join(root, entry), path.join(root, folder, entry)));

  const repoint = (/** @type {string} */ text) =>
    text.replace(/"([\w./-]+)"/g, (quoted, file) =>
      moved.includes(file.split('/')[0]) ? `"${folder}/${file}"` : quoted,
    );
  edit('index.html', (text) => repoint(text).replace(/<link data-trunk.*>/, ''));
  edit('manifest.json', repoint);

  const kept = filesIn(root).filter((file) => !NOT_KEPT.includes(file));
  const hashes = kept.map((file) => [
    file,
    `sha256-${createHash('sha256').update(read(file)).digest('base64')}`,
  ]);
  edit('service-worker.js', (text) =>
    text
      .replace(/^const VERSION = .*/m, `const VERSION = '${folder}';`)
      .replace(/^const FILES = .*/m, `const FILES = ${JSON.stringify(Object.fromEntries(hashes))};`),
  );
}
