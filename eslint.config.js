import { builtinModules } from 'node:module';
import js from '@eslint/js';
import svelte from 'eslint-plugin-svelte';
import globals from 'globals';
import typescript from 'typescript-eslint';

/** Each layer may import the ones on earlier lines, and nothing beside or after it. */
const LAYERS = [['core'], ['cpu', 'soc', 'parts'], ['boards'], ['host', 'debug'], ['control'], ['cli', 'electron']];
const HEADLESS = LAYERS.slice(0, 3).flat();
const PLATFORM = {
  regex: `^(node:.*|electron|svelte.*|${builtinModules.join('|')})$`,
  message: 'This code runs without Node, Electron or Svelte.',
};

function layerRules(layer, rank) {
  const forbidden = [...LAYERS.slice(rank).flat(), 'renderer'].filter((other) => other !== layer);
  const patterns = [{ regex: `^(\\.\\./)+(main/)?(${forbidden.join('|')})/`, message: 'Imports point one way.' }];
  const files = [layer === 'electron' ? 'electron/**' : `main/${layer}/**`];
  if (!HEADLESS.includes(layer)) return { files, rules: { 'no-restricted-imports': ['error', { patterns }] } };
  return {
    files,
    rules: {
      'no-restricted-imports': ['error', { patterns: [...patterns, PLATFORM] }],
      'no-restricted-globals': [
        'error',
        'process',
        'Buffer',
        'Date',
        'performance',
        'setTimeout',
        'setInterval',
        'crypto',
      ],
      'no-restricted-properties': ['error', { object: 'Math', property: 'random' }],
    },
  };
}

export default typescript.config(
  { ignores: ['dist', 'test-results'] },
  js.configs.recommended,
  typescript.configs.strict,
  svelte.configs.recommended,
  { languageOptions: { globals: { ...globals.node, ...globals.browser } } },
  { files: ['**/*.svelte', '**/*.svelte.ts'], languageOptions: { parserOptions: { parser: typescript.parser } } },
  { rules: { '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_' }] } },
  {
    files: ['{main,electron,renderer}/**/*.{ts,cts,svelte}'],
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  LAYERS.flatMap((layers, rank) => layers.map((layer) => layerRules(layer, rank))),
  {
    files: ['renderer/**'],
    rules: {
      '@typescript-eslint/no-restricted-imports': [
        'error',
        {
          patterns: [
            { regex: '/main/(?!control/protocol\\.ts$)', message: 'The window knows only the protocol.' },
            { regex: '/main/control/protocol\\.ts$', allowTypeImports: true, message: 'Import its types only.' },
          ],
        },
      ],
    },
  },
);
