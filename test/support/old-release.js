/** An earlier release, built from its commit, to share a store with. */
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, renameSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { npmWithRetries } from '../../scripts/download.js';
import { root, run } from '../../scripts/run.js';
import { installOnce } from '../hosts/install-once.js';
import { runProgram } from './cli.js';
import { machineEnv } from './hooks.js';

const COMMITS = { '0.1.0': 'bd97401', '0.2.0': '962b407', '0.3.0': '83e53ec' };
export const OLD_VERSIONS = Object.keys(COMMITS);

/** Returns its built checkout. The first call needs the repository's history and the npm registry. */
export function oldRelease(version) {
  const folder = join(root, 'node_modules', '.cache', `release-${COMMITS[version]}`);
  const isBuilt = () => existsSync(folder);
  installOnce(`release-${version}`, isBuilt, () => buildRelease(version, folder));
  return folder;
}

function buildRelease(version, folder) {
  // Built elsewhere: inside node_modules esbuild ignores tsconfig.json, and the webview comes out broken.
  const checkout = join(root, '.vscode-test', `unfinished-${version}`);
  rmSync(checkout, { recursive: true, force: true });
  mkdirSync(checkout, { recursive: true });
  const options = { cwd: checkout, env: machineEnv };
  const archive = execFileSync('git', ['archive', COMMITS[version]], {
    cwd: root,
    env: machineEnv,
    maxBuffer: 2 ** 26,
  });
  execFileSync('tar', ['-x'], { ...options, input: archive });
  npmWithRetries(['ci', '--include=dev', '--ignore-scripts', '--no-audit', '--loglevel=error'], options);
  run(process.execPath, ['scripts/package.js'], options);
  mkdirSync(dirname(folder), { recursive: true });
  renameSync(checkout, folder);
}

export const oldBundles = (version) => join(oldRelease(version), 'dist');

export const oldPackage = (version) => join(oldRelease(version), `quota-glance-${version}.vsix`);

/** Its own `openWindow`, which needs a `folder`. The caller stops its monitor. */
export async function oldWindow(version, options) {
  const support = join(oldRelease(version), 'test', 'support', 'window.js');
  return (await import(pathToFileURL(support).href)).openWindow(options);
}

/** 0.1.0 does not know QUOTA_GLANCE_SEARCH_IN, so give it `--provider`, or a simulator that it finds by its file. */
export const oldCli = (version) => (args, options) =>
  runProgram(process.execPath, [join(oldBundles(version), 'cli.cjs'), ...args], options);
