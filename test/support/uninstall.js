import { fork } from 'node:child_process';
import { once } from 'node:events';
import { cpSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { bundleFolder } from './cli.js';
import { sandbox } from './hooks.js';
import { manifest } from './recipes.js';

/** Unpacks the build as an editor does, and returns its folder. */
export function installExtension(extensions = '.vscode/extensions', version = '1.0.0') {
  const folder = dirname(
    sandbox.write(`${extensions}/quota-glance.quota-glance-${version}/package.json`, '{}'),
  );
  cpSync(bundleFolder, join(folder, 'dist'), { recursive: true });
  return folder;
}

/** Runs the manifest's uninstall script as VS Code's extensionLifecycle.ts does, and returns its exit code. */
export async function runUninstallStep(folder = installExtension()) {
  const [, script, ...args] = manifest.scripts['vscode:uninstall'].split(' ');
  const child = fork(join(folder, script), ['--type=extension-post-uninstall', ...args], {
    env: sandbox.env,
    execArgv: [],
    stdio: 'ignore',
  });
  return (await once(child, 'exit'))[0];
}
