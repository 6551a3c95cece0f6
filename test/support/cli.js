import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, readFileSync, utimesSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { root } from '../../scripts/run.js';
import { shellQuoted } from '../../src/install/launcher.ts';
import { modifiedAt } from '../../src/platform/files.ts';
import { systemProcesses } from '../../src/platform/processes/index.ts';
import { discoveryFolders } from '../../src/providers/antigravity/folders.ts';
import { Store } from '../../src/store/store.ts';
import { afterTest, sandbox } from './hooks.js';

export const bundleFolder = join(root, 'dist');

/** Runs a program in the sandbox. With `input` null its stdin stays open. */
export async function runProgram(command, args, { input = '', ...options } = {}) {
  const running = startProgram(command, args, options);
  const { stdin } = running.child;
  stdin.on('error', () => undefined);
  if (input !== null) stdin.end(input);
  const code = await running.code;
  return { stdout: running.stdout, stderr: running.stderr, code };
}

export const cli = (args, options) =>
  runProgram(process.execPath, [join(bundleFolder, 'cli.cjs'), ...args], options);

export async function cliAccounts(args = [], options = {}) {
  return JSON.parse((await cli(['--json', ...args], options)).stdout).accounts;
}

/** A run that goes on. Its `stdout` and `stderr` grow, and `code` resolves when it has ended. */
export function startProgram(command, args, { env, ...options } = {}) {
  const child = spawn(command, args, { env: { ...sandbox.env, ...env }, cwd: sandbox.home, ...options });
  const running = { child, stdout: '', stderr: '', code: once(child, 'close').then(([code]) => code) };
  for (const stream of ['stdout', 'stderr'])
    child[stream].setEncoding('utf8').on('data', (chunk) => (running[stream] += chunk));
  afterTest(() => (child.kill(), running.code));
  return running;
}

export const startCli = (args, options) =>
  startProgram(process.execPath, [join(bundleFolder, 'cli.cjs'), ...args], options);

export function startCliInTerminal(args, options) {
  const words = [process.execPath, join(bundleFolder, 'cli.cjs'), ...args];
  return startInTerminal(`exec ${words.map(shellQuoted).join(' ')}`, options);
}

/** In a real terminal of `script`'s making, so not on Windows. All that it shows is in `stdout`. */
export function startInTerminal(command, options) {
  return process.platform === 'darwin'
    ? startProgram('/bin/sh', ['-c', 'cat | script -q /dev/null /bin/sh -c "$0"', command], options)
    : startProgram('script', ['-qec', command, '/dev/null'], options);
}

/** Our processes in this sandbox whose command has this text. */
export const running = async (text) =>
  (await systemProcesses().find([process.execPath])).filter(
    ({ commandLine }) => commandLine.includes(sandbox.store) && commandLine.includes(text),
  );

/** Leaves settings in the store, as an editor does. */
export function editorSets(settings, name = 'Code') {
  const note = { id: name.toLowerCase(), name, folder: sandbox.home, settings };
  new Store(sandbox.store).editors.save(note, Date.now());
}

/** Makes all that is stored this much older, but for the times at which limits reset. */
export function age(ms) {
  const { accounts, sources } = new Store(sandbox.store);
  for (const folder of discoveryFolders().filter(existsSync)) {
    const earlier = new Date(modifiedAt(folder) - ms);
    utimesSync(folder, earlier, earlier);
  }
  for (const each of accounts.all())
    accounts.write({
      ...each,
      readAt: each.readAt - ms,
      reportedAt: each.reportedAt - ms,
      freshUntil: each.freshUntil - ms,
    });
  const mark = join(sandbox.store, 'pruning', 'overdue.json');
  if (existsSync(mark)) {
    const { since, ...rest } = JSON.parse(readFileSync(mark, 'utf8'));
    writeFileSync(mark, JSON.stringify({ ...rest, since: since - ms }));
  }
  for (const name of sources.names()) {
    const state = sources.read(name);
    const times = ['attemptedAt', 'forcedAt', 'movedAt'].map((field) => [
      field,
      Math.max(0, state[field] - ms),
    ]);
    sources.write(name, { ...state, ...Object.fromEntries(times) });
  }
}

/** Tells the CLI what Claude Code's status line would. */
export function feedClaude(usedPercent, resetsAt, options) {
  const window = { used_percentage: usedPercent, resets_at: Math.ceil(resetsAt / 1000) };
  return cli(['feed', 'claude'], {
    input: JSON.stringify({ rate_limits: { five_hour: window } }),
    ...options,
  });
}

/** The system dates a file some milliseconds early, so a test's sign-in could seem to come before the request that it follows. */
export function writeSignIn(path, text) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text);
  utimesSync(path, new Date(), new Date());
}

/** Signs the stand-in for Codex in to an account in one of its homes, and returns that folder. */
export function signInCodex(home, email, rateLimits, { limits, script: more } = {}) {
  const script = {
    'account/read': { result: { account: email && { type: 'chatgpt', email, planType: 'plus' } } },
    'account/rateLimits/read': { result: { rateLimits, ...limits } },
    ...more,
  };
  const folder = join(sandbox.home, home);
  writeSignIn(join(folder, 'auth.json'), JSON.stringify(script));
  return folder;
}

/** A script that stands in for Codex, so not on Windows. It notes its environment each time it starts. */
export function fakeCodex(path, script = {}) {
  sandbox.write('codex-script.json', JSON.stringify(script));
  const starts = sandbox.write('codex-starts', '');
  const fake = [process.execPath, join(root, 'test/support/fake-codex.js')].map(shellQuoted).join(' ');
  const body = `#!/bin/sh\n{ echo started; env; } >> ${shellQuoted(starts)}\nexec ${fake} "$@"\n`;
  return {
    path: sandbox.write(path, body, 0o755),
    environments: () =>
      readFileSync(starts, 'utf8')
        .split(/^started$/m)
        .slice(1),
  };
}
