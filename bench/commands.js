/** The CLI with stored readings, a status line's redraw and Codex's guard, beside Node doing nothing. */
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { root } from '../scripts/run.js';
import { shellQuoted } from '../src/install/launcher.ts';
import { startSimulator } from '../test/simulator/simulator.js';
import { forbidMods, statusInput } from '../test/support/claude.js';
import { createSandbox } from '../test/support/sandbox.js';
import { storeAccounts } from './accounts.js';
import { ratio } from './statistics.js';

const RUNS = 41;
const cli = [process.execPath, join(root, 'dist', 'cli.cjs')];

/** User and system time in milliseconds. Node does not give a child's, and the shell's `times` does. */
export function processorTime(command, { env, input }) {
  const script = '"$@" >/dev/null || exit; times';
  const report = execFileSync('bash', ['-c', script, 'bash', ...command], { env, input, encoding: 'utf8' });
  const ofChildren = [
    ...report
      .trim()
      .split('\n')[1]
      .matchAll(/(\d+)m([\d.]+)s/g),
  ];
  return ofChildren.reduce((sum, [, minutes, seconds]) => sum + (minutes * 60 + Number(seconds)) * 1000, 0);
}

/** The command that Claude Code would run, with the launcher in it. */
function connectStatusLine(sandbox) {
  forbidMods(sandbox);
  execFileSync(cli[0], [cli[1], 'connect', 'claude', '--yes'], { env: sandbox.env, stdio: 'pipe' });
  const settings = JSON.parse(readFileSync(join(sandbox.home, '.claude', 'settings.json'), 'utf8'));
  return ['/bin/sh', '-c', settings.statusLine.command];
}

/** The command that Codex would run before a request, with room left and a fresh reading. */
function keepCodexReserve(sandbox) {
  const fake = [process.execPath, join(root, 'test', 'support', 'fake-codex.js')].map(shellQuoted).join(' ');
  const env = {
    ...sandbox.env,
    PATH: dirname(sandbox.write('bin/codex', `#!/bin/sh\nexec ${fake} "$@"\n`, 0o755)),
  };
  sandbox.write('.codex/auth.json', '{}');
  const run = (...args) => execFileSync(cli[0], [cli[1], ...args], { env, stdio: 'pipe' });
  run('connect', 'codex', '--yes');
  run('reserve', 'codex', '10', '--yes');
  const { hooks } = JSON.parse(readFileSync(join(sandbox.home, '.codex', 'hooks.json'), 'utf8'));
  return ['/bin/sh', '-c', hooks.PreModelRequest[0].hooks[0].command];
}

export async function measureCommands() {
  const [stored, fed, guarded] = [createSandbox(), createSandbox(), createSandbox()];
  const simulator = await startSimulator(stored);
  storeAccounts(stored.store, 2);
  const statusLine = connectStatusLine(fed);
  const cases = [
    { command: [process.execPath, '-e', '0'] },
    { name: 'CLI table, three accounts stored', command: cli, budget: 2 },
    { name: 'CLI --json, likewise', command: [...cli, '--json'], budget: 2 },
    { name: 'CLI --line, likewise', command: [...cli, '--line'], budget: 2 },
    { name: 'Status line, redrawn', command: statusLine, env: fed.env, used: () => 10, budget: 1.6 },
    { name: 'Status line, with a new figure', command: statusLine, env: fed.env, used: (run) => 11 + run },
    {
      name: "Codex's guard, letting a request go",
      command: keepCodexReserve(guarded),
      env: guarded.env,
      budget: 2,
    },
    {
      name: 'For scale, Node reading its input',
      command: [process.execPath, '-e', 'process.stdin.resume()'],
    },
  ].map((each) => ({ env: stored.env, times: [], ...each }));

  const [node, ...ours] = cases;
  for (let run = 0; run < RUNS; run++) {
    for (const { name, command, env, used, times } of cases)
      times.push(processorTime(command, { env, input: used && statusInput(used(run), name) }));
  }
  await simulator.stop();
  for (const sandbox of [stored, fed, guarded]) sandbox.remove();
  return ours.map(({ name, times, budget }) =>
    ratio(name, times, { of: node.times, name: 'node -e 0', budget }),
  );
}
