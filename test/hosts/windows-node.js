import { existsSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { findProgram } from '../../scripts/find-program.js';
import { root, run } from '../../scripts/run.js';

const VERSION = '20.20.0';
const cache = join(root, 'node_modules', '.cache', 'windows-node');

/** Installs conda-forge's Node for Windows, once, and returns its path. */
export function installWindowsNode() {
  const node = join(cache, `node-${VERSION}.exe`);
  if (existsSync(node)) return node;
  if (!findProgram('micromamba'))
    throw new Error('micromamba is missing. Put it on PATH: it fetches Node for Windows from conda-forge.');

  const prefix = join(cache, 'prefix');
  rmSync(prefix, { recursive: true, force: true });
  run('micromamba', [
    ...['create', '--yes', '--quiet', '--root-prefix', cache, '--prefix', prefix],
    ...['--override-channels', '--channel', 'conda-forge', '--platform', 'win-64'],
    ...['--no-deps', `nodejs=${VERSION}`],
  ]);
  // Moved last, so that an install which was cut off does not count as done.
  renameSync(join(prefix, 'node.exe'), node);
  return node;
}
