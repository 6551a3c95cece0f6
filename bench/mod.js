/** The real Claude Code bare, with the mod, and with a reserve too, when the limits move at every turn. Linux only. */
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { converse, installClaude } from '../test/hosts/claude.js';
import { createSandbox } from '../test/support/sandbox.js';
import { added } from './statistics.js';
import { cliIn } from './tools.js';

const CONVERSATIONS = 7;
const TURNS = Array.from({ length: 30 }, (_, index) => [(index + 1) / 100, 0.5]);

export async function measureMod() {
  const program = installClaude();
  const [bare, connected, guarded] = [createSandbox(), createSandbox(), createSandbox()];
  for (const sandbox of [connected, guarded]) cliIn(sandbox, 'connect', 'claude', '--yes');
  cliIn(guarded, 'reserve', 'claude', '10', '--yes');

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

  const [without, withMod, withGuard] = times.values();
  return [
    added('Time that the mod adds to a turn', withMod, { to: without, budget: 20 }),
    added("Time that a reserve adds to Claude Code's request", withGuard, { to: withMod, budget: 10 }),
  ];
}
