import { existsSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { textOf } from './files';
import { realPathOf } from './paths';

/** The main checkout of the repository that a folder is in, also from a worktree. Outside git, the folder itself. */
export function mainCheckoutOf(folder: string): string {
  const real = realPathOf(folder);
  let top = real;
  while (!existsSync(join(top, '.git'))) {
    if (dirname(top) === top) return real;
    top = dirname(top);
  }
  // A worktree's .git is a file that names its own part of the repository. So is a submodule's, which has no commondir.
  const own = /^gitdir: (.+)/.exec(textOf(join(top, '.git')) ?? '')?.[1];
  const common = own && textOf(resolve(top, own, 'commondir'))?.replace(/\r?\n$/, '');
  if (!own || !common) return top;
  const repository = realPathOf(resolve(top, own, common));
  return basename(repository) === '.git' ? dirname(repository) : repository;
}
