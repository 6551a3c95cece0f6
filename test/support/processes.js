import { fork } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readdirSync, readFileSync, readlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { buildSync } from 'esbuild';
import { root } from '../../scripts/run.js';
import { orElse } from '../../src/platform/or-else.ts';
import { systemProcesses } from '../../src/platform/processes/index.ts';
import { afterTest, sandbox } from './hooks.js';
import { startOidc } from './oidc.js';
import { gatewayEntry } from './recipes.js';
import { user } from './user.js';
import { openWindow } from './window.js';

/** The live processes of a vendor's program. On Linux those of other test files are left out, by their working folder. */
export async function startedHere(program) {
  const all = await systemProcesses().find([program], AbortSignal.timeout(20_000));
  const isHere = (pid) => orElse('', () => readlinkSync(`/proc/${pid}/cwd`)).startsWith(sandbox.folder);
  return all.filter(({ pid, commandLine }) =>
    process.platform === 'linux' ? isHere(pid) : commandLine.includes(root),
  );
}

/** An authorization server, a vault on disk, and a way to start windows as real processes on them. */
export async function processWindows() {
  const oidc = await startOidc();
  const settings = {
    'antigravity.source': 'off',
    customProviders: [gatewayEntry(oidc, { route: 'loopback' })],
  };
  const vaultFolder = join(sandbox.folder, 'vault');
  mkdirSync(vaultFolder);
  const vault = {
    async get(key) {
      const newest = readdirSync(vaultFolder)
        .filter((file) => file.startsWith(`${key}@`))
        .sort()
        .at(-1);
      return newest && readFileSync(join(vaultFolder, newest), 'utf8');
    },
    store: async (key, value) =>
      writeFileSync(join(vaultFolder, `${key}@${Date.now()}@${process.hrtime.bigint()}`), value),
  };
  const outfile = join(sandbox.folder, 'window.cjs');
  const entry = fileURLToPath(new URL('window-process.js', import.meta.url));
  buildSync({
    entryPoints: [entry],
    outfile,
    bundle: true,
    platform: 'node',
    mainFields: ['module', 'main'],
    define: { 'import.meta.url': 'undefined' },
  });

  return {
    oidc,
    here: () => openWindow({ settings, vault }),
    async logIn(account) {
      oidc.account = account;
      return (await openWindow({ settings, vault }).logIn('gateway', user())).id;
    },
    async start(options) {
      const config = {
        vaultFolder,
        settings,
        url: `${oidc.origin}/v1/quota`,
        origins: oidc.origin,
        lagMs: 0,
        ...options,
      };
      const child = fork(outfile, [JSON.stringify(config)], { env: sandbox.env, execArgv: [] });
      const exited = once(child, 'exit');
      const kill = () => (child.kill('SIGKILL'), exited);
      afterTest(kill);
      await once(child, 'message');
      return {
        kill,
        order: async (order, id) => (child.send({ order, id }), (await once(child, 'message'))[0]),
      };
    },
  };
}
