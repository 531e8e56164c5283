// Trunk's hook. It finishes a release for shipping, and fits any other build for working on.
import fs from 'node:fs';
import path from 'node:path';
import { finish } from './finish-build.mjs';
import { minify } from './minify.mjs';

/**
 * Style sheets are served straight from their source, so that an edit to one needs no build.
 * @param {string} root
 */
function fitForDevelopment(root) {
  fs.symlinkSync(path.resolve('style'), path.join(root, 'style'), 'junction');
  fs.copyFileSync('scripts/watch-styles.mjs', path.join(root, 'watch-styles.js'));
  const page = path.join(root, 'index.html');
  const html = fs
    .readFileSync(page, 'utf8')
    // The policy forbids the inline script that trunk reloads with.
    .replace(/<meta\s+http-equiv="Content-Security-Policy"[^>]*>/, '')
    .replace('"all.css"', '"style/all.css"')
    .replace('</head>', '<script defer src="watch-styles.js"></script></head>');
  fs.writeFileSync(page, html);
}

const root = process.env.TRUNK_STAGING_DIR ?? process.argv[2];
if (process.env.TRUNK_PROFILE === 'release') {
  minify(root);
  finish(root);
} else {
  fitForDevelopment(root);
}
