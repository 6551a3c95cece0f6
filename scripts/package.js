import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { createVSIX } from '@vscode/vsce';
import { root, run } from './run.js';

run(process.execPath, ['esbuild.mjs']);
for (const file of readdirSync(root)) if (file.endsWith('.vsix')) rmSync(join(root, file));
// With no public repository to point them at, the README's links stay relative.
await createVSIX({
  cwd: root,
  dependencies: false,
  allowMissingRepository: true,
  rewriteRelativeLinks: false,
});
