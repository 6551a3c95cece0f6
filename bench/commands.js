/** The CLI and the feed, beside Node doing nothing. */
import { join } from 'node:path';
import { root, run } from '../scripts/run.js';
import { startSimulator } from '../test/simulator/simulator.js';
import { createSandbox } from '../test/support/sandbox.js';
import { median, result, round } from './statistics.js';

const RUNS = 41;

export async function measureCommands() {
  const sandbox = createSandbox();
  const simulator = await startSimulator(sandbox);
  const [cli, feed] = ['cli.cjs', 'feed.cjs'].map((file) => join(root, 'dist', file));
  const resets_at = Math.round(Date.now() / 1000) + 3600;
  const input = (used) =>
    JSON.stringify({ session_id: 's', rate_limits: { five_hour: { used_percentage: used, resets_at } } });
  const cases = {
    node: () => [['-e', '0']],
    table: () => [[cli]],
    json: () => [[cli, '--json']],
    news: (index) => [[feed, 'feed', 'claude'], input(index)],
    repeat: (index) => [[feed, 'feed', 'claude'], input(index)],
    cliNews: (index) => [[cli, 'feed', 'claude'], input(index + 0.5)],
  };
  const times = Object.fromEntries(Object.keys(cases).map((name) => [name, []]));
  for (let index = 0; index < RUNS; index++) {
    for (const [name, make] of Object.entries(cases)) {
      const [args, stdin = ''] = make(index);
      const start = performance.now();
      run(process.execPath, args, { env: sandbox.env, input: stdin, stdio: 'pipe' });
      times[name].push(performance.now() - start);
    }
  }
  await simulator.stop();
  sandbox.remove();

  const node = median(times.node);
  const ratio = (what, name) => {
    const factor = median(times[name]) / node;
    return result(
      what,
      `${factor.toFixed(2)}×: ${round(median(times[name]))} ms against ${round(node)}`,
      '1.5×',
      factor <= 1.5,
    );
  };
  const over = (what, name) =>
    result(
      what,
      `${round(median(times[name]) - node)} ms over`,
      '20 ms over',
      median(times[name]) - node <= 20,
    );
  return [
    ratio('CLI table, stored reading', 'table'),
    ratio('CLI --json, stored reading', 'json'),
    over('Feed, repeated figure', 'repeat'),
    over('Feed, new figure', 'news'),
    over('Feed through the CLI, new figure', 'cliNews'),
  ];
}
