/** Installs the dependencies if they are missing or older than the lock file. It needs none itself. */
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { npmWithRetries } from './download.js';
import { root, run } from './run.js';

const modifiedAt = (file) => statSync(join(root, file), { throwIfNoEntry: false })?.mtimeMs ?? 0;

if (modifiedAt('node_modules/.package-lock.json') < modifiedAt('package-lock.json')) {
  // Installing from a git URL runs this with the options of that install, such as --global, in the environment.
  const here = ['--global=false', '--location=project'];
  npmWithRetries(['ci', ...here, '--include=dev', '--ignore-scripts', '--no-audit', '--no-fund'], {
    verify: () => run(process.execPath, ['-e', 'require("esbuild").transformSync("")']),
  });
}
