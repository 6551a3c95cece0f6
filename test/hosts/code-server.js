import { spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { root, run } from '../../scripts/run.js';
import { hostNode, installHost } from './install.js';

const QUIET_SETTINGS = {
  'telemetry.telemetryLevel': 'off',
  'workbench.startupEditor': 'none',
  'workbench.tips.enabled': false,
  'workbench.welcomePage.walkthroughs.openOnInstall': false,
  'workbench.secondarySideBar.defaultVisibility': 'hidden',
  'workbench.editor.useModal': 'off',
  'chat.disableAIFeatures': true,
  'extensions.autoCheckUpdates': false,
  'extensions.autoUpdate': false,
  'json.schemaDownload.enable': false,
};

export function packagedExtension() {
  const name = readdirSync(root).find((file) => file.endsWith('.vsix'));
  if (!name) throw new Error('There is no .vsix. Run "npm run package" first.');
  return join(root, name);
}

export function writeSettings(userData, settings) {
  mkdirSync(join(userData, 'User'), { recursive: true });
  writeFileSync(
    join(userData, 'User', 'settings.json'),
    JSON.stringify({ ...QUIET_SETTINGS, ...settings }, null, 2),
  );
}

/** Starts code-server on loopback, behind a password, with its profile in `folder`. */
export async function startCodeServer({
  host,
  folder,
  env,
  password,
  settings,
  extensions = [packagedExtension()],
  args = [],
  beforeStart,
  port = 0,
}) {
  const modules = installHost(host);
  const userData = join(folder, 'user-data');
  const extensionsFolder = join(folder, 'extensions');
  const node = hostNode(modules);
  const base = [
    join(modules, 'code-server', 'out', 'node', 'entry.js'),
    '--config',
    join(folder, 'config.yaml'),
    '--user-data-dir',
    userData,
    '--extensions-dir',
    extensionsFolder,
  ];
  // Given a plain password, code-server runs Argon2 on every request. A random one needs no slow hash.
  const HASHED_PASSWORD = createHash('sha256').update(password).digest('hex');
  const options = { cwd: folder, env: { ...env, HASHED_PASSWORD, EXTENSIONS_GALLERY: '{}' } };

  writeSettings(userData, settings);
  const install = (file) => run(node, [...base, '--install-extension', file], { ...options, stdio: 'pipe' });
  for (const file of extensions) install(file);
  await beforeStart?.({ userData, extensionsFolder });

  const flags = [
    '--bind-addr',
    `127.0.0.1:${port}`,
    '--auth',
    'password',
    '--disable-telemetry',
    '--disable-update-check',
    '--ignore-last-opened',
  ];
  // In a group of its own, because extension hosts outlive their tabs.
  const child = spawn(node, [...base, ...flags, ...args], {
    ...options,
    detached: true,
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  const exited = once(child, 'exit');
  const kill = () => {
    try {
      process.kill(-child.pid, 'SIGKILL');
    } catch {
      child.kill('SIGKILL');
    }
  };
  process.once('exit', kill);

  let output = '';
  const url = await new Promise((resolve, reject) => {
    for (const stream of [child.stdout, child.stderr]) {
      stream.on('data', (chunk) => {
        output = (output + chunk).slice(-20_000);
        const address = /HTTP server listening on (http:\S+?)\/?\s/.exec(output)?.[1];
        if (address) resolve(address);
      });
    }
    exited.then(() => reject(new Error(`code-server ended:\n${output}`)), reject);
  });
  return {
    url,
    pid: child.pid,
    userData,
    extensionsFolder,
    install,
    async stop() {
      process.off('exit', kill);
      kill();
      await exited;
    },
  };
}
