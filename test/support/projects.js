/** Repositories to work in, and what `quota-glance projects` says of them. */
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { cli } from './cli.js';
import { sandbox } from './hooks.js';
import { filesUnder } from './sandbox.js';

/** A name that a shell, a page or a spreadsheet would each take for something else. */
export const ODD_NAME = `=it's "$(touch ran)" \`touch ran\` \\n <b>项目;`;

export function git(folder, ...args) {
  const identity = ['-c', 'user.name=Dev', '-c', 'user.email=dev@example.com'];
  execFileSync('git', [...identity, ...args], { cwd: folder, env: sandbox.env, stdio: 'pipe' });
}

export function folderAt(...names) {
  const folder = join(sandbox.home, ...names);
  mkdirSync(folder, { recursive: true });
  return folder;
}

export function repositoryAt(...names) {
  const folder = folderAt(...names);
  git(folder, 'init');
  git(folder, 'commit', '--allow-empty', '-m', 'Begin');
  return folder;
}

export function worktreeOf(repository, name) {
  git(repository, 'worktree', 'add', '--detach', join(sandbox.home, name));
  return join(sandbox.home, name);
}

export async function projectsJson(args = [], options = {}) {
  const { stdout, stderr, code } = await cli(['projects', '--json', ...args], options);
  assert.deepEqual([stderr, code], ['', 0]);
  return JSON.parse(stdout);
}

export const recordFiles = () =>
  ['spool', 'requests'].flatMap((name) => filesUnder(join(sandbox.store, name)));
export const recordsText = () =>
  recordFiles()
    .map((file) => readFileSync(file, 'utf8'))
    .join('\n');

/** Rows of the JSON by their folders within the home: `{ requests, tokens }`. */
export const countsByProject = (rows) =>
  Object.fromEntries(
    rows.map(({ root, requests, tokens }) => [relative(sandbox.home, root), { requests, tokens }]),
  );
