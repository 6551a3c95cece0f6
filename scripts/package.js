import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { createVSIX } from '@vscode/vsce';
import { root, run } from './run.js';

/** The repository's README is for someone with a clone; this is for someone who has just installed it. */
const PAGE = 'docs/extension-page.md';

run(process.execPath, ['esbuild.mjs']);
for (const file of readdirSync(root)) if (file.endsWith('.vsix')) rmSync(join(root, file));
await createVSIX({ cwd: root, dependencies: false, allowMissingRepository: true, readmePath: PAGE });
