import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';

// Read now, before a test scrubs the environment.
const folders = (process.env.PATH ?? '').split(delimiter).filter(Boolean);
const endings = process.platform === 'win32' ? ['.cmd', '.exe'] : [''];

/** The first of the named programs that is on PATH. */
export function findProgram(...names) {
  return names
    .flatMap((name) => folders.flatMap((folder) => endings.map((ending) => join(folder, name + ending))))
    .find(existsSync);
}
