/** What recording adds to a request of the real Claude Code and the real Codex. Linux only. */
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { root } from '../scripts/run.js';
import { converse, installClaude } from '../test/hosts/claude.js';
import { ISOLATED } from '../test/hosts/isolated.js';
import { createSandbox } from '../test/support/sandbox.js';
import { added } from './statistics.js';
import { cliIn } from './tools.js';

const CONVERSATIONS = 7;
const TURNS = Array.from({ length: 30 }, (_, index) => [(index + 1) / 100, 0.5]);

async function measureClaude() {
  const program = installClaude();
  const [bare, recorded] = [createSandbox(), createSandbox()].map((sandbox) => ({ sandbox, times: [] }));
  for (const { sandbox } of [bare, recorded]) cliIn(sandbox, 'connect', 'claude', '--yes');
  cliIn(recorded.sandbox, 'projects', 'on', 'claude', '--yes');
  for (let index = 0; index < CONVERSATIONS; index++)
    for (const { sandbox, times } of [bare, recorded])
      times.push(...(await converse(sandbox, { program, turns: TURNS })).turnMs.slice(1));
  const [{ requests }] = JSON.parse(cliIn(recorded.sandbox, 'projects', '--json')).projects;
  for (const { sandbox } of [bare, recorded]) sandbox.remove();
  if (requests !== CONVERSATIONS * TURNS.length) throw new Error(`${requests} requests were recorded.`);
  return added("Time that recording adds to Claude Code's request", recorded.times, {
    to: bare.times,
    budget: 10,
  });
}

function measureCodex() {
  const script = [process.execPath, '--import', 'tsx', join(root, 'bench', 'codex-requests.js')];
  const { bare, recorded } = JSON.parse(execFileSync('unshare', [...ISOLATED, ...script], { cwd: root }));
  return added("Time that recording adds to Codex's request", recorded, { to: bare, budget: 20 });
}

export async function measureRecorders() {
  return [await measureClaude(), measureCodex()];
}
