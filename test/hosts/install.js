import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { npmWithRetries } from '../../scripts/download.js';
import { root } from '../../scripts/run.js';
import { installOnce } from './install-once.js';

const INSTALL = ['install', '--ignore-scripts', '--omit=dev', '--no-audit', '--no-fund', '--loglevel=error'];

export const hostNode = (modules) => join(modules, 'node', 'bin', 'node');

/**
 * Installs the host that test/hosts/<name>/package.json describes, once, and returns its node_modules.
 * `verify` is given that folder, and throws if a part is missing.
 */
export function installHost(name, verify) {
  const folder = join(root, 'test', 'hosts', name);
  const modules = join(folder, 'node_modules');
  const manifest = readFileSync(join(folder, 'package.json'), 'utf8');
  const stamp = join(modules, '.installed');
  const isInstalled = () => existsSync(stamp) && readFileSync(stamp, 'utf8') === manifest;

  installOnce(`host-${name}`, isInstalled, () => {
    console.error(`Installing the "${name}" host. This happens once and can take a few minutes.`);
    npmWithRetries([...INSTALL, '--no-save'], { cwd: folder, verify: () => verify?.(modules) });
    if (existsSync(join(modules, 'code-server'))) finishCodeServer(folder, modules);
    writeFileSync(stamp, manifest);
  });
  return modules;
}

/** code-server's own install script downloads from outside npm; these are the steps of it that we need. */
function finishCodeServer(folder, modules) {
  const server = join(modules, 'code-server');
  const vscode = join(server, 'lib', 'vscode');
  npmWithRetries(['rebuild', 'node'], { cwd: folder });
  npmWithRetries(INSTALL, { cwd: vscode });
  npmWithRetries(INSTALL, { cwd: join(vscode, 'extensions') });

  const env = {
    ...process.env,
    PATH: dirname(hostNode(modules)) + delimiter + process.env.PATH,
    npm_config_build_from_source: 'true',
  };
  npmWithRetries(['rebuild', 'argon2'], { cwd: folder, env });
  // Log files and output channels need these.
  npmWithRetries(['rebuild', '@vscode/spdlog', 'native-watchdog', '@vscode/native-watchdog'], {
    cwd: vscode,
    env,
  });
}
