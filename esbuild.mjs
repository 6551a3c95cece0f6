import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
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
  outdir: 'dist',
  outExtension: { '.js': '.cjs' },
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
    write: false,
  });
  for (const { path, text } of result.outputFiles) {
    const { code } = await transform(text, {
      format: 'cjs',
      target: node.target,
      minify,
      supported: { 'dynamic-import': false },
    });
    const isProgram = path.endsWith('cli.cjs');
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, (isProgram ? '#!/usr/bin/env node\n' : '') + code, {
      mode: isProgram ? 0o755 : 0o644,
    });
  }
  return result;
}

rmSync('dist', { recursive: true, force: true });
const results = await Promise.all([
  buildSplit({ extension: 'src/extension.ts', cli: 'src/cli/main.ts', uninstall: 'src/cli/uninstall.ts' }),
  // One file, because it is copied out of the extension's folder.
  build({
    ...node,
    entryPoints: { feed: 'src/cli/feed-launch.ts' },
    format: 'cjs',
    supported: { 'dynamic-import': false },
  }),
  build({ ...shared, entryPoints: ['src/webview/main.tsx'], target: 'es2022', outdir: 'dist/webview' }),
]);
writeNotices(
  results.flatMap(({ metafile }) => Object.keys(metafile.inputs)),
  'dist/THIRD-PARTY-NOTICES.txt',
);
