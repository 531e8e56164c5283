import css from '@eslint/css';
import js from '@eslint/js';
import { defineConfig, globalIgnores } from 'eslint/config';
import globals from 'globals';

export default defineConfig([
  globalIgnores(['dist', 'target']),
  {
    files: ['**/*.{js,mjs}'],
    extends: [js.configs.recommended],
    rules: { eqeqeq: 'error', 'no-var': 'error', 'prefer-const': 'error' },
  },
  {
    // Tests and benchmarks run in Node, and hand functions to the page.
    files: ['**/*.mjs'],
    languageOptions: { globals: { ...globals.node, ...globals.browser } },
  },
  {
    files: ['static/**/*.js', 'tests/samples/*.js'],
    languageOptions: { globals: { ...globals.browser, ...globals.worker, ...globals.serviceworker } },
  },
  {
    files: ['style/**/*.css'],
    language: 'css/css',
    extends: [css.configs.recommended],
    rules: {
      // Custom properties are declared in one sheet and used in the others.
      'css/no-invalid-properties': ['error', { allowUnknownVariables: true }],
      // These only refine the look, so a browser that lacks one loses nothing.
      'css/use-baseline': [
        'error',
        {
          available: 'newly',
          allowProperties: ['resize', 'accent-color'],
          allowPropertyValues: { 'break-after': ['avoid'] },
        },
      ],
    },
  },
]);
