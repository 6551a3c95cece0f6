import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('..', import.meta.url));

/** Runs a program to its end. Its output goes to stderr, so that a caller's stdout stays its own. */
export function run(command, args, options = {}) {
  const { status, error } = spawnSync(command, args, { cwd: root, stdio: ['ignore', 2, 2], ...options });
  if (status !== 0) throw new Error(`${command} ${args.join(' ')} failed`, { cause: error });
}

export function npm(args, options = {}) {
  // On Windows npm is a batch file, which only a shell starts.
  run('npm', args, { shell: process.platform === 'win32', ...options });
}
