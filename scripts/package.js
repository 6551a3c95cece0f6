import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createVSIX } from '@vscode/vsce';
import { withoutRelativeLinks } from './readme.js';
import { root, run } from './run.js';

const README = 'dist/README.md';

run(process.execPath, ['esbuild.mjs']);
for (const file of readdirSync(root)) if (file.endsWith('.vsix')) rmSync(join(root, file));
writeFileSync(join(root, README), withoutRelativeLinks(readFileSync(join(root, 'README.md'), 'utf8')));
await createVSIX({
  cwd: root,
  dependencies: false,
  allowMissingRepository: true,
  readmePath: README,
});
