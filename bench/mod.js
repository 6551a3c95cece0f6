/** The real Claude Code bare, with the mod, and with a reserve too, when the limits move at every turn. Linux only. */
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { root, run } from '../scripts/run.js';
import { converse, installClaude } from '../test/hosts/claude.js';
import { createSandbox } from '../test/support/sandbox.js';
import { median, result, round } from './statistics.js';

const CONVERSATIONS = 7;
const TURNS = Array.from({ length: 30 }, (_, index) => [(index + 1) / 100, 0.5]);

export async function measureMod() {
  const program = installClaude();
  const [bare, connected, guarded] = [createSandbox(), createSandbox(), createSandbox()];
  const cli = ({ env }, ...args) =>
    run(process.execPath, [join(root, 'dist', 'cli.cjs'), ...args, '--yes'], { env, stdio: 'pipe' });
  for (const sandbox of [connected, guarded]) cli(sandbox, 'connect', 'claude');
  cli(guarded, 'reserve', 'claude', '10');

  const times = new Map([bare, connected, guarded].map((sandbox) => [sandbox, []]));
  for (let index = 0; index < CONVERSATIONS; index++) {
    // Turns follow at once, so what the mod does after one counts in the next. The first is mostly start-up.
    for (const [sandbox, all] of times)
      all.push(...(await converse(sandbox, { program, turns: TURNS })).turnMs.slice(1));
  }
  const notes = readdirSync(join(connected.store, 'inbox')).length;
  const low = () => converse(guarded, { program, args: ['-p', 'Hi'], turns: [[0.95, 0.5]] });
  const { stdout } = await low().then(low);
  for (const sandbox of times.keys()) sandbox.remove();
  if (!stdout.includes('reserve is reached')) throw new Error('The guard was not at work.');
  if (notes < TURNS.length) throw new Error('The mod did not report at every turn.');

  const [without, withMod, withGuard] = [...times.values()].map(median);
  const added = (name, time, base, budget) =>
    result(
      name,
      `${round(time - base)} ms: ${round(time)} against ${round(base)}`,
      `under ${budget} ms`,
      time - base < budget,
    );
  return [
    added('Time that the mod adds to a turn', withMod, without, 20),
    added("Time that a reserve adds to Claude Code's request", withGuard, withMod, 10),
  ];
}
