/** What ten real windows ask of Antigravity, and which processes they start, beside one window. */
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { startEditor } from '../test/editor/workbench.js';
import { startSimulator } from '../test/simulator/simulator.js';
import { createSandbox } from '../test/support/sandbox.js';
import { eventually, sleep } from '../test/support/wait.js';
import { helperManifest } from './manifest.js';
import { result } from './statistics.js';

const INTERVAL_SECONDS = 15;
const SPAN_MS = 3.5 * INTERVAL_SECONDS * 1000;

/** An extension that records each child process started from Quota Glance's code in the same host. */
const spyOn = (record) => `
  const { ChildProcess } = require('node:child_process');
  const { spawn } = ChildProcess.prototype;
  const note = (text) => require('node:fs').appendFileSync(${JSON.stringify(record)}, text);
  ChildProcess.prototype.spawn = function (...args) {
    if (new Error().stack.includes('quota-glance')) note('spawn\\n');
    return spawn.apply(this, args);
  };
  exports.activate = () => note('watching\\n');`;

export async function measureWindows() {
  const sandbox = createSandbox();
  const simulator = await startSimulator(sandbox, { product: 'ide' });
  const record = join(sandbox.folder, 'spawns');
  sandbox.write('../extensions/bench.spy-1.0.0/package.json', helperManifest('spy', '*'));
  sandbox.write('../extensions/bench.spy-1.0.0/main.js', spyOn(record));
  const editor = await startEditor(sandbox, {
    settings: { 'quotaGlance.refreshInterval': INTERVAL_SECONDS },
  });

  const windows = [];
  const reads = async () => (await simulator.quotaReads()).length;
  async function countWith(count) {
    while (windows.length < count) {
      windows.push(await editor.open({ viewport: { width: 800, height: 400 } }));
      await windows.at(-1).expectStatus(/Gemini 9%/, 120_000);
    }
    const keepActive = () => Promise.all(windows.map(({ page }) => page.keyboard.press('Shift')));
    await keepActive();
    // Counting starts at a read, so that both spans are in the same phase.
    const before = await reads();
    await eventually(async () => (await reads()) > before || Promise.reject(new Error('no read')), 60_000);
    for (let part = 0; part < 5; part++) await Promise.all([sleep(SPAN_MS / 5), keepActive()]);
    return (await reads()) - before - 1;
  }

  try {
    const [one, ten] = [await countWith(1), await countWith(10)];
    if (!existsSync(record)) throw new Error('The spy extension did not run');
    const spawns = readFileSync(record, 'utf8').split('spawn').length - 1;
    return [
      result('Quota reads with 10 windows', `${ten}, against ${one} with 1`, 'as many as with 1', ten <= one),
      result('Child processes, steady local Antigravity', String(spawns), '0', spawns === 0),
    ];
  } finally {
    await editor.stop();
    await simulator.stop();
    sandbox.remove();
  }
}
