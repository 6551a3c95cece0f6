/** A day of readings on a fake clock, through real sockets and files, in a process of its own. */
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { buildSync } from 'esbuild';
import { summaryOf } from '../test/simulator/replies.js';
import { startSimulator } from '../test/simulator/simulator.js';
import { createSandbox } from '../test/support/sandbox.js';
import { result, round } from './statistics.js';

export async function measureIdle() {
  const sandbox = createSandbox();
  const farOff = Date.now() + 60 * 3_600_000;
  const simulator = await startSimulator(sandbox, { summary: summaryOf({ fiveHoursEnd: farOff }) });
  const outfile = join(sandbox.folder, 'day.cjs');
  const entry = fileURLToPath(new URL('idle-day.js', import.meta.url));
  buildSync({
    entryPoints: [entry],
    outfile,
    bundle: true,
    minify: true,
    platform: 'node',
    mainFields: ['module', 'main'],
  });
  // Compiled code would be counted as growth while it warms up.
  const [{ empty, days }] = await once(
    fork(outfile, {
      env: sandbox.env,
      execArgv: ['--expose-gc', '--max-lazy', '--no-opt', '--no-sparkplug'],
    }),
    'message',
  );
  const reads = (await simulator.quotaReads()).length;
  await simulator.stop();
  sandbox.remove();

  const [first, second] = days;
  const growth = round((second.heap - first.heap) / 1000);
  const heap = round((second.heap - empty) / 1e6);
  const counts = (day) => `${day.timers} timers, ${day.handles} handles`;
  return [
    result(
      `Idle: heap growth over a day (${Math.round(reads / 2)} reads)`,
      `${growth} KB`,
      'none; 50 KB is noise',
      growth < 50,
    ),
    result(
      'Idle: timers and handles',
      `${counts(first)}, then ${counts(second)}`,
      'no growth',
      counts(first) === counts(second),
    ),
    result('Idle: heap', `${heap} MB`, '5 MB', heap < 5),
  ];
}
