import assert from 'node:assert/strict';
import { rmSync } from 'node:fs';
import { Alerter } from '../../src/monitor/alerter.ts';
import { QuotaError } from '../../src/platform/errors.ts';
import { percents, simulate } from '../support/antigravity.js';
import { fakeClock } from '../support/clock.js';
import { DAY, group, HOUR, limit, MINUTE, NOW, SECOND } from '../support/data.js';
import { afterTest, sandbox } from '../support/hooks.js';
import { eventually } from '../support/wait.js';
import { openWindow } from '../support/window.js';

/** Windows on one real store, a fake clock, and a source that notes when it is read. */
function setUp(descriptor = { isLocal: true }) {
  const clock = fakeClock(NOW);
  const source = { left: 50, resetsAt: null, failure: null, reads: [] };
  const read = async ({ now, force }) => {
    source.reads.push({ at: (now - NOW) / SECOND, force });
    if (source.failure) throw source.failure;
    const reading = {
      account: 'a',
      plan: null,
      credits: [],
      groups: [group('Gemini', limit(source.left, { resetsAt: source.resetsAt }))],
    };
    return { readings: [reading] };
  };
  const providers = [
    {
      id: 'test',
      label: 'Test',
      sources: [{ kind: 'polled', id: 'local', access: 'open', ...descriptor, load: async () => ({ read }) }],
    },
  ];
  const windows = [];
  const settle = async () => {
    for (const { monitor, alerter } of windows) await monitor.reader.idle().then(() => alerter?.check());
  };
  return {
    clock,
    source,
    providers,
    times: () => source.reads.map(({ at }) => at),
    pass: (ms) => clock.advance(ms, settle),
    async open() {
      const window = openWindow({ clock, providers });
      windows.push(window);
      await window.settle();
      return window;
    },
  };
}

const failure = (code, handling) => new QuotaError(code, 'Failed.').with(handling);

describe('when a source is read', () => {
  it('every minute for a local server, skipping its cache only while the figures fall', async () => {
    const { open, pass, source, times } = setUp();
    await open();
    await pass(16 * MINUTE);
    assert.deepEqual(
      times(),
      Array.from({ length: 17 }, (_, minute) => minute * 60),
    );
    source.left = 40;
    await pass(10 * MINUTE);
    assert.deepEqual(
      source.reads.filter(({ force }) => force).map(({ at }) => at / 60),
      [0, 15, 18, 19, 20],
    );
  });

  it('every quarter of an hour from a vendor while nothing moves, and every minute once a figure falls', async () => {
    const { open, pass, source, times } = setUp({});
    const window = await open();
    await pass(29 * MINUTE);
    assert.equal(window.accounts()[0].stale, false);
    source.left = 40;
    await pass(21 * MINUTE);
    assert.deepEqual(
      times().map((at) => Math.round(at / 60)),
      [0, 15, 30, 31, 32, 33, 35, 37, 40, 45],
    );
  });

  for (const active of [true, false]) {
    it(`within 75 s of its tool's use, and once a minute at most, in a window that is ${active ? '' : 'not '}active`, async () => {
      let usedAt = 0;
      const { open, pass, clock, times } = setUp({ usedAt: () => usedAt });
      (await open()).monitor.setActive(active);
      await pass(5 * MINUTE + SECOND);
      for (let step = 0; step < 20; step++) {
        usedAt = clock.now();
        await pass(10 * SECOND);
      }
      assert.deepEqual(times(), [0, 330, 390, 450]);
    });

    it(`${active ? 96 : 48} times a day with no use, in a window that is ${active ? '' : 'not '}active`, async () => {
      const { open, pass, source } = setUp({});
      (await open()).monitor.setActive(active);
      await pass(6 * HOUR);
      assert.equal((source.reads.length - 1) * 4, active ? 96 : 48);
    });
  }

  it('no sooner for signs of use during a Retry-After, or from a file dated ahead of the clock', async () => {
    let usedAt = NOW + DAY;
    const { open, pass, source, clock, times } = setUp({ usedAt: () => usedAt });
    await open();
    source.failure = failure('rate-limited', { retryAfterMs: HOUR });
    await pass(16 * MINUTE);
    usedAt = clock.now();
    await pass(50 * MINUTE);
    assert.deepEqual(times(), [0, 900]);
  });

  it('as often with ten windows as with one, and not for a new window', async () => {
    const { open, pass, times } = setUp();
    for (let count = 0; count < 10; count++) assert.deepEqual(percents((await open()).accounts()[0]), [50]);
    await pass(3 * MINUTE);
    assert.deepEqual(times(), [0, 60, 120, 180]);
  });

  it('every five minutes while idle, and at once on return', async () => {
    const { open, pass, times } = setUp();
    const window = await open();
    window.monitor.setActive(false);
    await pass(12 * MINUTE);
    assert.equal(window.accounts()[0].stale, false);
    window.monitor.setActive(true);
    await window.settle();
    assert.deepEqual(times(), [0, 300, 600, 720]);
  });

  it('just after a reset, past the cache, and "checking" until then', async () => {
    const { open, pass, source } = setUp();
    Object.assign(source, { left: 0, resetsAt: NOW + 20 * SECOND });
    const window = await open();
    Object.assign(source, { left: 100, resetsAt: null });
    await pass(21 * SECOND);
    assert.deepEqual(percents(window.accounts()[0]), [null]);
    await pass(2 * SECOND);
    assert.deepEqual([source.reads[1], percents(window.accounts()[0])], [{ at: 22, force: true }, [100]]);
  });

  it('no faster for a server whose reset stays in the past', async () => {
    const { open, pass, source, times } = setUp();
    source.resetsAt = NOW - SECOND;
    await open();
    await pass(2 * MINUTE);
    assert.deepEqual(times(), [0, 1, 61]);
  });

  it('ever less often while offline for hours, and again once it is back', async () => {
    const { open, pass, source } = setUp();
    const window = await open();
    source.failure = failure('offline');
    await pass(3 * HOUR);
    assert.ok(source.reads.length < 32, `${source.reads.length} reads`);
    const [account] = window.accounts();
    assert.deepEqual([account.stale, account.problem.code, percents(account)], [true, 'offline', [50]]);
    source.failure = null;
    await pass(10 * MINUTE);
    assert.equal(window.accounts()[0].stale, false);
  });

  it('rarely for a tool that is not there; soon again in a new window', async () => {
    const { open, pass, source } = setUp();
    source.failure = failure('not-running');
    await open();
    await pass(HOUR + 10 * SECOND);
    assert.ok(source.reads.length < 16, `${source.reads.length} searches`);
    const window = await open();
    source.failure = null;
    await pass(10 * SECOND);
    assert.deepEqual(percents(window.accounts()[0]), [50]);
  });

  it('by no window and no Refresh during a Retry-After, even after Clear Stored Data', async () => {
    const { open, pass, source, times, clock } = setUp();
    source.failure = failure('rate-limited', { retryAfterMs: HOUR });
    const window = await open();
    source.failure = null;
    await pass(MINUTE);
    await window.store.clear(clock.now());
    await (await open()).refresh();
    await pass(HOUR - MINUTE);
    assert.deepEqual(times(), [0, 3600]);
  });

  it('only on Refresh after a permanent refusal', async () => {
    const { open, pass, source, times } = setUp();
    source.failure = failure('refused', { permanent: true });
    const window = await open();
    await pass(HOUR);
    await window.refresh();
    assert.deepEqual(times(), [0, 3600]);
  });

  for (const [event, jump] of [
    ['sleep, or a clock set forward', 8 * HOUR],
    ['a clock set back', -400 * DAY],
  ]) {
    it(`after ${event}: stale at first, then on schedule`, async () => {
      const { open, pass, source, clock } = setUp();
      const window = await open();
      clock.jump(jump);
      assert.equal(window.accounts()[0].stale, true);
      await pass(2 * MINUTE);
      assert.deepEqual([window.accounts()[0].stale, source.reads.length], [false, 3]);
    });
  }

  it('beside another source that hangs', async () => {
    const { providers } = setUp();
    const hang = ({ signal }) => new Promise((resolve, reject) => signal.addEventListener('abort', reject));
    const stuck = {
      id: 'stuck',
      label: 'Stuck',
      sources: [{ kind: 'polled', id: 'api', access: 'open', load: async () => ({ read: hang }) }],
    };
    const window = openWindow({ providers: [stuck, ...providers] });
    window.monitor.start();
    await eventually(() => assert.deepEqual(window.accounts().map(percents), [[], [50]]));
  });
});

describe('windows on one store', () => {
  it("see each other's readings with no timer, even after the folder is deleted", async () => {
    const { open, source, clock } = setUp();
    const [first, second] = [await open(), await open()];
    for (const left of [40, 30]) {
      source.left = left;
      clock.jump(SECOND);
      await first.refresh();
      await eventually(() => assert.deepEqual(percents(second.accounts()[0]), [left]));
      rmSync(sandbox.store, { recursive: true });
    }
  });

  it('read what is due although the clock moves between two looks at it', async () => {
    await simulate();
    let time = Date.now();
    const { monitor, store } = openWindow({ clock: { ...fakeClock(time), now: () => time++ } });
    const [channel] = monitor.reader.channels();
    await monitor.reader.read(channel, { kind: 'due' });
    assert.equal(store.accounts.all()[0].reading.groups.length, 2);
  });

  it('alert once, in the one that is looked at, after a confirming read', async () => {
    const { open, pass, source, clock, times } = setUp();
    const heard = [];
    let watched = 2;
    const windows = [];
    for (let index = 0; index < 4; index++) {
      const window = await open();
      windows.push(window);
      window.alerter = new Alerter({
        ...window,
        clock,
        settings: () => ({ lowPercent: 20, runOutPercent: 50, exhausted: true, availableAgain: true }),
        isWatched: () => index === watched,
        announce: (alerts) => heard.push([index, ...alerts.map(({ kind }) => kind)]),
        notify: ({ problem }) => heard.push([index, problem.code]),
      });
      afterTest(() => window.alerter.dispose());
      await window.alerter.check();
    }
    source.left = 10;
    await pass(100 * SECOND);
    assert.deepEqual([heard, times()], [[[2, 'low']], [0, 60, 65]]);

    source.left = 0;
    await windows[2].monitor.refresh();
    await windows[2].alerter.check();
    await pass(10 * SECOND);
    assert.deepEqual(heard.pop(), [2, 'exhausted']);

    watched = 0;
    source.failure = failure('refused', { permanent: true });
    await pass(2 * MINUTE);
    watched = 1;
    await pass(2 * MINUTE);
    assert.deepEqual(heard, [
      [2, 'low'],
      [0, 'refused'],
    ]);

    // This window has not yet seen the change that another one makes.
    const [late] = windows;
    await Promise.all(windows.map(({ monitor }) => monitor.stop()));
    await late.store.clear(clock.now());
    await late.alerter.check();
    assert.deepEqual([late.accounts().length, sandbox.storedFiles()], [1, []]);
  });
});
