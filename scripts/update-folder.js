import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';

/**
 * Makes a folder hold just these files, each a `path` and its `text`. One that is right already is not touched,
 * so a suite can build while another runs from the same folder.
 */
export function updateFolder(folder, files) {
  const wanted = new Map(files.map(({ path, text }) => [resolve(path), text]));
  mkdirSync(folder, { recursive: true });
  for (const entry of readdirSync(folder, { recursive: true, withFileTypes: true })) {
    const path = resolve(entry.parentPath, entry.name);
    if (entry.isFile() && readFileSync(path, 'utf8') !== wanted.get(path)) rmSync(path);
  }
  for (const [path, text] of wanted) {
    if (existsSync(path)) continue;
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text);
  }
}
