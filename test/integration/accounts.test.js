import assert from 'node:assert/strict';
import { renameSync } from 'node:fs';
import { Alerter } from '../../src/monitor/alerter.ts';
import { OutOfReach, QuotaError } from '../../src/platform/errors.ts';
import { accountKeyOf } from '../../src/store/keys.ts';
import { statusOf, summaryOf } from '../simulator/replies.js';
import { percents, simulate } from '../support/antigravity.js';
import { cli } from '../support/cli.js';
import { fakeClock } from '../support/clock.js';
import { DAY, group, HOUR, limit, MINUTE, NOW, SECOND } from '../support/data.js';
import { afterTest, sandbox } from '../support/hooks.js';
import { readingOf, scriptedProviders } from '../support/scripted-source.js';
import { openWindow } from '../support/window.js';

const brief = (accounts) => accounts.map((each) => [each.account, ...percents(each), each.stale]);
const histories = ({ store }) =>
  store.history
    .all()
    .map(({ points }) => points.map(({ percent }) => percent).join('>'))
    .sort();

function setUp(descriptor) {
  const clock = fakeClock(NOW);
  const open = (script) => openWindow({ clock, providers: scriptedProviders(script, descriptor) });
  const script = {};
  const window = open(script);
  const show = (...readings) => {
    script.readings = readings;
    clock.jump(MINUTE);
    return window.refresh();
  };
  return { clock, script, window, show, open };
}

function listenTo(window, clock, settings) {
  const heard = [];
  const alerter = new Alerter({
    ...window,
    clock,
    settings: () => ({
      lowPercent: 20,
      runOutPercent: 50,
      exhausted: true,
      availableAgain: true,
      ...settings,
    }),
    isWatched: () => true,
    announce: (alerts) => heard.push(...alerts.map(({ kind }) => kind)),
    notify: ({ credit }) => heard.push(credit.remaining),
  });
  afterTest(() => alerter.dispose());
  return { heard, check: () => alerter.check() };
}

describe('a switch of account', () => {
  it('makes the new one current and remembers the old, in the JSON too', async () => {
    const server = await simulate({ status: statusOf('a@example.com') });
    await cli(['--json']);
    await server.set({ status: statusOf('b@example.com'), summary: summaryOf({ weekly: 70 }) });
    const { accounts, remembered } = JSON.parse((await cli(['--json', '--refresh'])).stdout);
    assert.deepEqual(brief(accounts), [['b@example.com', 70, 63, 88, 100, false]]);
    assert.deepEqual(brief(remembered), [['a@example.com', 9, 63, 88, 100, true]]);
    assert.equal(remembered[0].problem, null);
  });

  it('keeps each history and label through a switch back', async () => {
    const { window, show } = setUp();
    await show(readingOf('a', 80));
    await show(readingOf('b', 10));
    window.store.setLabel(accountKeyOf('test', 'a'), 'work');
    window.monitor.tick();
    assert.equal(window.remembered()[0].label, 'work');
    const [back] = await show(readingOf('a', 75));
    assert.deepEqual([back.label, brief(window.remembered())], ['work', [['b', 10, true]]]);
    assert.deepEqual(histories(window), ['10', '80>75']);
  });

  it('gives no figure for a remembered limit whose reset has passed', async () => {
    const { window, show, clock } = setUp();
    await show(readingOf('a', 0, { groups: [group('Gemini', limit(0, { resetsAt: NOW + HOUR }))] }));
    await show(readingOf('b', 50));
    clock.jump(HOUR);
    assert.deepEqual(percents(window.remembered()[0]), [null]);
  });

  it('raises no alert for the account that is left', async () => {
    const { window, show, clock } = setUp();
    const { heard, check } = listenTo(window, clock);
    for (const reading of [readingOf('a', 60), readingOf('a', 5), readingOf('b', 90), readingOf('b', 90)]) {
      await show(reading);
      await check();
    }
    assert.deepEqual(heard, []);
  });

  it('lists it for 30 days, and keeps it for 90 and a week', async () => {
    const { window, show, clock } = setUp();
    await show(readingOf('a', 80));
    const counts = [];
    for (const days of [29, 2, 60, 7]) {
      clock.jump(days * DAY);
      await show(readingOf('b', 10));
      await window.store.prune(clock.now());
      counts.push([window.remembered().length, window.store.accounts.all().length]);
    }
    assert.deepEqual(counts, [
      [1, 2],
      [0, 2],
      [0, 2],
      [0, 1],
    ]);
  });

  it('leaves nothing of a forgotten account', async () => {
    const { window, show } = setUp();
    await show(readingOf('gone@example.com', 80));
    await show(readingOf('b', 10));
    const key = accountKeyOf('test', 'gone@example.com');
    window.store.setLabel(key, 'work');
    window.monitor.tick();
    await window.store.forgetAccount(key);
    window.monitor.tick();
    assert.deepEqual([window.remembered(), histories(window)], [[], ['10']]);
    assert.doesNotMatch(sandbox.storedText(), /gone@|work"/);
  });
});

describe('one read of several accounts', () => {
  it('shows each, and takes one that failed for stale rather than gone', async () => {
    const { script, show, window } = setUp();
    assert.deepEqual(brief(await show(readingOf('a', 80), readingOf('b', 2))).sort(), [
      ['a', 80, false],
      ['b', 2, false],
    ]);
    const error = new QuotaError('server-error', 'Failed.');
    script.missed = [{ accountKey: accountKeyOf('test', 'b'), error }];
    assert.deepEqual(brief(await show(readingOf('a', 79))).sort(), [
      ['a', 79, false],
      ['b', 2, true],
    ]);
    assert.deepEqual(window.remembered(), []);
  });

  it('keeps two workspaces of one address apart, and the earlier history with the first', async () => {
    const { show, window } = setUp();
    await show(readingOf('a', 90));
    for (const [workspace, left] of [
      ['one', 80],
      ['two', 10],
      ['one', 70],
      ['two', 9],
    ])
      await show(readingOf('a', left, { workspace }));
    assert.deepEqual(histories(window), ['10>9', '90>80>70']);
    assert.deepEqual(
      [brief(window.accounts()), brief(window.remembered())],
      [[['a', 9, false]], [['a', 70, true]]],
    );
  });

  it('dates a cached figure from when it was measured', async () => {
    const { show } = setUp();
    const [account] = await show(readingOf('a', 90, { measuredAt: NOW - 3 * MINUTE }));
    assert.deepEqual([Date.parse(account.readAt), account.stale], [NOW - 3 * MINUTE, false]);
  });
});

describe('what only one process cannot do', () => {
  const absent = () => ({ failure: new OutOfReach('not-running', 'Not here.') });

  it('is told to nobody else, and stops nobody else', async () => {
    const { open, show } = setUp();
    const lacking = open(absent());
    assert.equal((await lacking.settle())[0].problem.code, 'not-running');
    assert.deepEqual(sandbox.storedFiles(), []);
    assert.deepEqual(brief(await show(readingOf('a', 80))), [['a', 80, false]]);
    assert.deepEqual(brief(await lacking.settle()), [['a', 80, false]]);
  });

  /** Moves this host's state of the source to another host's name. */
  function asAnotherHost() {
    const file = sandbox.storedFiles().find((each) => /@\w+\.json$/.test(each) && !each.includes('@other'));
    renameSync(file, file.replace(/@\w+\.json$/, '@other.json'));
  }

  it("leaves another host's account fresh on both hosts", async () => {
    const { open, show, window, clock } = setUp({ isLocal: true });
    await show(readingOf('a', 80));
    await window.monitor.stop();
    asAnotherHost();
    const before = sandbox.storedText();
    clock.jump(SECOND);
    assert.deepEqual(brief(await open(absent()).refresh()), [['a', 80, false]]);
    assert.equal(sandbox.storedText(), before);
  });

  it('shows the accounts of two hosts side by side, until one falls silent', async () => {
    const { show, window, clock } = setUp({ isLocal: true });
    await show(readingOf('a', 80));
    asAnotherHost();
    assert.equal((await show(readingOf('b', 2))).length, 2);
    clock.jump(HOUR);
    await show(readingOf('b', 2));
    assert.deepEqual(brief(window.remembered()), [['a', 80, true]]);
  });
});

describe('a balance with a floor', () => {
  it('is announced once, and again after a top-up; an empty second wallet is not', async () => {
    const { window, show, clock } = setUp();
    const { heard, check } = listenTo(window, clock, { lowBalance: { test: 10, other: 1000 } });
    const wallet = (remaining, unit) => ({ label: unit, remaining, total: null, used: null, unit });
    for (const left of [64, 9, 8, 50, 3]) {
      await show(readingOf('a', 0, { groups: [], credits: [wallet(0, 'USD'), wallet(left, 'CNY')] }));
      await check();
    }
    assert.deepEqual(heard, [9, 3]);
  });
});
