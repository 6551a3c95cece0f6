/** The orders in which notes, the lock and the disk can meet. Each is forced, and none is left to chance. */
import assert from 'node:assert/strict';
import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Inbox } from '../../src/feed/inbox.ts';
import { collect, ingest } from '../../src/feed/ingest.ts';
import { Profiles } from '../../src/profiles/profiles.ts';
import { claudeFeed } from '../../src/providers/claude/feed.ts';
import { Store } from '../../src/store/store.ts';
import { percents } from '../support/antigravity.js';
import { loadMod, measure, statusInput } from '../support/claude.js';
import { age, bundleFolder, cli, cliAccounts, runProgram } from '../support/cli.js';
import { HOUR } from '../support/data.js';
import { sandbox } from '../support/hooks.js';
import { user } from '../support/user.js';
import { sleep } from '../support/wait.js';
import { openWindow } from '../support/window.js';

const say = (...words) => cli(['feed', 'claude'], { input: statusInput(...words) });
const check = () => cli(['check', '--provider', 'claude']);
const shown = async () => (await cliAccounts(['--provider', 'claude'])).flatMap(percents);

/** Each call is as another process's, with nothing in memory. */
const store = () => new Store(sandbox.store);
const onDisk = () =>
  store()
    .accounts.all()
    .flatMap(({ reading }) => percents(reading));
const history = () =>
  store()
    .history.all()[0]
    .points.map(({ percent }) => percent);
const whileLocked = (work) => store().locks.hold('claude.feed', { waitMs: 0 }, work);

function sayAt(at, ...words) {
  const profiles = new Profiles(claudeFeed.tool, store());
  ingest(
    new Inbox(claudeFeed, store()),
    profiles.first(),
    claudeFeed.parse(JSON.parse(statusInput(...words)), at),
    at,
  );
}

async function connectedMod(options) {
  const file = sandbox.write('.claude/settings.json', '{}');
  await openWindow().logIn('claude', user());
  return loadMod(file, options);
}

function* ordersOf(items) {
  if (items.length === 0) yield [];
  for (const first of items)
    for (const rest of ordersOf(items.filter((item) => item !== first))) yield [first, ...rest];
}

describe('a status line that meets a held lock', () => {
  it('writes no account, and its figure counts at once and is stored afterwards', async () => {
    await say(10);
    await whileLocked(async () => {
      assert.equal((await say(100)).stdout, '5h 0% left\n');
      assert.deepEqual([onDisk(), (await check()).code], [[90], 3]);
    });
    assert.deepEqual(
      [await shown(), onDisk(), history(), readdirSync(store().inbox)],
      [[0], [0], [90, 0], []],
    );
  });

  it('does not replace a newer figure when it repeats itself', async () => {
    await say(10, 'a');
    await say(10, 'b');
    await whileLocked(() => say(20, 'a'));
    await say(30, 'b');
    await say(20, 'a');
    assert.deepEqual([await shown(), history()], [[70], [90, 80, 70]]);
  });

  it("leaves no note for a repeat and only so many others, keeping each terminal's last", async function () {
    // Each note has all the others read again, which takes long on a busy machine.
    this.timeout(120_000);
    const start = Date.now() - 1000;
    await whileLocked(async () => {
      for (const step of [0, 1, 2]) sayAt(start + step, 99, 'quiet');
      assert.equal(readdirSync(store().inbox).length, 1);
      for (let step = 3; step < 230; step++) {
        sayAt(start + step, step / 10, 'busy');
        // The lock is renewed by a timer.
        await sleep(0);
      }
      const notes = new Inbox(claudeFeed, store()).list(Date.now());
      assert.deepEqual([notes.length, notes.some(({ note }) => note.at === start)], [200, true]);
    });
    assert.deepEqual(await shown(), [77.1]);
  });
});

describe('notes that arrive out of order', () => {
  const NOTES = [
    [1, 20, 'a'],
    [2, 40, 'b'],
    [3, 30, 'a'],
    [4, 1, 'b'],
  ];

  for (const [name, around] of [
    ['one by one', (work) => work()],
    ['all at once', whileLocked],
  ]) {
    it(`end with the figure that was measured last, in every order, folded ${name}`, async () => {
      const start = Date.now() - 1000;
      for (const order of ordersOf(NOTES)) {
        store().clear(start);
        for (const terminal of ['a', 'b']) sayAt(start, 10, terminal);
        await around(() => order.forEach(([delay, ...words]) => sayAt(start + delay, ...words)));
        sayAt(start + 5, 30, 'a');
        assert.deepEqual(onDisk(), [99], JSON.stringify(order));
      }
    });
  }

  it('are not lost when the mod reuses a name while the note under it is being folded', async () => {
    await (
      await connectedMod()
    )(measure(10));
    const inbox = new Inbox(claudeFeed, store());
    const [file] = inbox.list(Date.now());
    writeFileSync(file.path, JSON.stringify({ at: Date.now(), ...measure(100) }));
    inbox.discard(file);
    assert.deepEqual(await shown(), [0]);
  });

  it('are folded again if the account was stored and its terminals were not', async () => {
    await say(10, 'a');
    await whileLocked(() => say(20, 'a'));
    const failing = store();
    failing.sources.write = () => false;
    collect(claudeFeed, failing, Date.now());
    assert.equal(readdirSync(store().inbox).length, 1);
    assert.deepEqual([await shown(), history(), readdirSync(store().inbox)], [[80], [90, 80], []]);
  });
});

describe('a turn that leaves the figure where it was', () => {
  it('is a measurement through the status line, where a mere redraw is none', async () => {
    const after = async (total_api_duration_ms, total_duration_ms) => {
      await say(10, 'a', { cost: { total_cost_usd: 0, total_api_duration_ms, total_duration_ms } });
      return (await check()).code;
    };
    await after(900, 1000);
    age(HOUR);
    assert.deepEqual([await after(900, 5000), await after(1800, 6000)], [1, 0]);
  });
});

describe('a report that cannot be stored', () => {
  async function assertNotKnown() {
    const { code, stdout } = await check();
    assert.match(stdout, /^Not known\. [^]*may have been lost/);
    assert.equal(code, 1);
    assert.notEqual((await cli(['wait', '--provider', 'claude', '--timeout', '0'])).code, 0);
  }

  it('makes the figure unknown until the next one, from the mod', async () => {
    let isFull = false;
    const fire = await connectedMod({ isDiskFull: () => isFull });
    await fire(measure(10));
    assert.equal((await check()).code, 0);
    isFull = true;
    await fire(measure(100));
    await assertNotKnown();
    isFull = false;
    await sleep(2);
    await fire.answer(measure(100));
    assert.equal((await check()).code, 3);
  });

  if (process.platform !== 'win32') {
    const command = [process.execPath, join(bundleFolder, 'cli.cjs')];
    const withNoBytes = (args, input) =>
      runProgram('/bin/sh', ['-c', 'ulimit -f 0; exec "$@"', 'sh', ...command, ...args], { input });

    it('does so from the status line, though not for a repeat', async () => {
      await say(10);
      await withNoBytes(['feed', 'claude'], statusInput(10));
      assert.equal((await check()).code, 0);
      await withNoBytes(['feed', 'claude'], statusInput(100));
      await assertNotKnown();
      await say(100);
      assert.deepEqual([(await check()).code, readdirSync(store().inbox)], [3, []]);
    });

    it('keeps a note that it could not fold, and goes by it', async () => {
      await say(10);
      await whileLocked(() => say(100));
      assert.equal((await withNoBytes(['check', '--provider', 'claude'])).code, 3);
      assert.deepEqual([onDisk(), await shown(), onDisk()], [[90], [0], [0]]);
    });
  }
});
