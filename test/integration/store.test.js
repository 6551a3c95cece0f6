import assert from 'node:assert/strict';
import { mkdirSync, readdirSync, readFileSync, rmSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { Store } from '../../src/store/store.ts';
import { summaryOf } from '../simulator/replies.js';
import { percents, simulate } from '../support/antigravity.js';
import { bundleFolder, runProgram } from '../support/cli.js';
import { DAY } from '../support/data.js';
import { sandbox } from '../support/hooks.js';
import { startOpenRouter } from '../support/vendors.js';
import { user } from '../support/user.js';
import { openWindow } from '../support/window.js';

const recordFile = () => sandbox.storedFiles().find((file) => dirname(file).endsWith('accounts'));

describe('the store', () => {
  const damages = {
    'cut short': (text) => text.slice(0, text.length / 2),
    empty: () => '',
    garbage: () => '\0\xff[[[',
    'of another shape': () => '{"version":2,"reading":7}',
  };
  for (const [name, damage] of Object.entries(damages)) {
    it(`loses no login, and reads again, when every file is ${name}`, async () => {
      await simulate();
      const router = await startOpenRouter();
      const before = openWindow();
      await before.logIn('openrouter', user({ answers: [/Paste/, router.keys[0]] }));
      const expected = (await before.settle()).map(percents);
      await before.monitor.stop();
      for (const file of sandbox.storedFiles()) writeFileSync(file, damage(readFileSync(file, 'utf8')));
      assert.deepEqual((await openWindow({ vault: before.vault }).settle()).map(percents), expected);
      assert.equal(expected.length, 2);
    });
  }

  it('keeps the readable groups of a record', async () => {
    await simulate();
    await openWindow().settle();
    writeFileSync(
      recordFile(),
      readFileSync(recordFile(), 'utf8').replace('"remainingPercent":9,', '"remainingPercent":900,'),
    );
    assert.deepEqual(percents(openWindow().accounts()[0]), [88, 100]);
  });

  it("leaves a newer version's files whole, and still shows live figures", async () => {
    const server = await simulate();
    await openWindow().settle();
    const files = sandbox.storedFiles();
    for (const file of files) writeFileSync(file, '{"version":3,"future":true}');
    await server.set({ summary: summaryOf({ weekly: 4 }) });
    assert.equal(percents((await openWindow().refresh())[0])[0], 4);
    assert.deepEqual(
      [...new Set(files.map((file) => readFileSync(file, 'utf8')))],
      ['{"version":3,"future":true}'],
    );
  });

  it('shows live figures where it cannot be written, says so, and recovers', async () => {
    const server = await simulate();
    const obstacle = sandbox.write('obstacle', '');
    const window = openWindow({ folder: join(obstacle, 'store') });
    await window.settle();
    assert.deepEqual([percents((await window.settle())[0])[0], (await server.quotaReads()).length], [9, 1]);
    assert.match(window.logged.join(), /cannot be written/);
    rmSync(obstacle);
    await window.refresh();
    assert.equal(readdirSync(join(obstacle, 'store', 'accounts')).length, 1);
  });

  if (process.platform !== 'win32') {
    it('shows live figures, and keeps the old file, when no byte can be written', async () => {
      const server = await simulate();
      await openWindow().settle();
      const stored = readFileSync(recordFile(), 'utf8');
      await server.set({ summary: summaryOf({ weekly: 4 }) });
      const args = [
        '-c',
        'ulimit -f 0; exec "$@"',
        'sh',
        process.execPath,
        join(bundleFolder, 'cli.cjs'),
        '--json',
        '--refresh',
      ];
      const { stdout, stderr, code } = await runProgram('/bin/sh', args);
      assert.deepEqual([code, percents(JSON.parse(stdout).accounts[0])[0]], [0, 4]);
      assert.match(stderr, /cannot be written \(file too large\)/);
      assert.equal(readFileSync(recordFile(), 'utf8'), stored);
    });

    it("is the user's alone", async () => {
      await simulate();
      await openWindow().settle();
      const modes = [sandbox.store, ...sandbox.storedFiles()].map((path) => statSync(path).mode & 0o777);
      assert.deepEqual([...new Set(modes)], [0o700, 0o600]);
    });
  }

  it('takes over a lock from before the clock was set back', async () => {
    const lock = join(sandbox.store, 'locks', 'x.lock');
    mkdirSync(lock, { recursive: true });
    utimesSync(lock, new Date(), new Date(Date.now() + DAY));
    assert.equal(await new Store(sandbox.store).locks.hold('x', { waitMs: 500 }, async () => 'ran'), 'ran');
  });

  it('is cleared of readings and history', async () => {
    await simulate();
    const window = openWindow();
    await window.settle();
    await window.monitor.stop();
    assert.equal(sandbox.storedFiles().length, 6);
    await window.store.clear(Date.now());
    assert.deepEqual(sandbox.storedFiles(), []);
  });
});
