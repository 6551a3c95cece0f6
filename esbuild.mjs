import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { build, transform } from 'esbuild';
import { writeNotices } from './scripts/notices.js';

const minify = !process.argv.includes('--debug');
const shared = { bundle: true, minify, metafile: true, legalComments: 'none', logLevel: 'warning' };
const node = {
  ...shared,
  platform: 'node',
  target: 'node20',
  mainFields: ['module', 'main'],
  external: ['vscode'],
  // The lock library would otherwise patch the fs module of the whole extension host.
  alias: { 'graceful-fs': 'node:fs' },
  outdir: 'dist',
  outExtension: { '.js': '.cjs' },
};
const commonJs = { format: 'cjs', supported: { 'dynamic-import': false } };

const CLI = resolve('src/cli/main.ts');
/** Entries that must start without the core. */
const BEFORE_CORE = /src.(?:cli.main\.ts|extension\.ts|editor.activation)/;
/** What showing a stored reading takes, in the editor and in the CLI. */
const CORE = [
  'monitor/monitor',
  'providers/index',
  'store/store',
  'platform/paths',
  'platform/log',
  'quota/report',
  'view/scene',
  'view/figures',
];

const importCore = {
  contents: CORE.map((path) => `import './src/${path}';`).join(''),
  resolveDir: '.',
};

/** The named modules and all that they import at once. */
async function coreFiles() {
  const leaveOutLazy = (bundler) =>
    bundler.onResolve({ filter: /./ }, ({ kind }) => (kind === 'dynamic-import' ? { external: true } : null));
  const plugins = [{ name: 'leave-out-lazy', setup: leaveOutLazy }];
  const { metafile } = await build({ ...node, stdin: importCore, plugins, write: false });
  return Object.keys(metafile.inputs).map((path) => resolve(path));
}

/**
 * esbuild gives each set of importers a chunk of its own, which would scatter the core over dozens of
 * files. When every other module imports all of the core, it stays in one. The core's own modules must
 * not: in a cycle, a constant can be read before it is set.
 */
const keepCoreTogether = {
  name: 'keep-core-together',
  async setup(bundler) {
    const core = await coreFiles();
    bundler.onResolve({ filter: /^core$/ }, () => ({ path: 'core', namespace: 'core' }));
    bundler.onLoad({ filter: /./, namespace: 'core' }, () => importCore);
    bundler.onLoad({ filter: /\.ts$/ }, ({ path }) =>
      BEFORE_CORE.test(path) || core.includes(path)
        ? null
        : { contents: `${readFileSync(path, 'utf8')}\nimport 'core';`, loader: 'ts' },
    );
    // The CLI's entry only chooses between the feed's own bundle and the rest.
    bundler.onResolve({ filter: /^\.\/feed$/ }, ({ importer }) =>
      importer === CLI ? { path: './feed.cjs', external: true } : null,
    );
  },
};

/**
 * Rarely used code goes in chunks that are loaded on demand. esbuild splits ES modules only and
 * VS Code 1.99 loads CommonJS only, so each chunk is converted afterwards.
 */
async function buildSplit(entryPoints) {
  const result = await build({
    ...node,
    entryPoints,
    format: 'esm',
    splitting: true,
    chunkNames: 'chunks/[name]-[hash]',
    plugins: [keepCoreTogether],
    write: false,
  });
  for (const { path, text } of result.outputFiles) {
    mkdirSync(dirname(path), { recursive: true });
    // Converted as it is, each such import would copy the editor's whole API.
    const direct = text.replace(/import ?\* ?as ([\w$]+) from ?"vscode"/g, 'const $1 = require("vscode")');
    const banner = path.endsWith('cli.cjs') ? '#!/usr/bin/env node' : '';
    const { code } = await transform(direct, { ...commonJs, target: node.target, minify, banner });
    writeFileSync(path, code, { mode: banner ? 0o755 : 0o644 });
  }
  return result;
}

rmSync('dist', { recursive: true, force: true });
const results = await Promise.all([
  buildSplit({ extension: 'src/extension.ts', cli: CLI, uninstall: 'src/cli/uninstall.ts' }),
  // One file, because it is copied out of the extension's folder.
  build({ ...node, ...commonJs, entryPoints: { feed: 'src/cli/feed.ts' } }),
  build({ ...shared, entryPoints: ['src/webview/main.tsx'], target: 'es2022', outdir: 'dist/webview' }),
]);
writeNotices(
  results.flatMap(({ metafile }) => Object.keys(metafile.inputs)),
  'dist/THIRD-PARTY-NOTICES.txt',
);
