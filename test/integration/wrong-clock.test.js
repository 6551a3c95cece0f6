import assert from 'node:assert/strict';
import { Alerter } from '../../src/monitor/alerter.ts';
import { accountKeyOf } from '../../src/store/keys.ts';
import { statusOf } from '../simulator/replies.js';
import { simulate } from '../support/antigravity.js';
import { age, cli } from '../support/cli.js';
import { fakeClock } from '../support/clock.js';
import { DAY, HOUR, MINUTE } from '../support/data.js';
import { afterTest, sandbox } from '../support/hooks.js';
import { readingOf, scriptedProviders } from '../support/scripted-source.js';
import { openWindow } from '../support/window.js';

const YEAR = 365 * DAY;
const ALERTS = { lowPercent: 20, runOutPercent: 0, exhausted: true, availableAgain: true };

/** Each `show` is a read with all that follows it in an editor that has just started. */
function setUp() {
  // Half an hour before midnight, since history is trimmed when the day changes.
  const clock = fakeClock(Math.floor(Date.now() / DAY) * DAY - 30 * MINUTE);
  const script = {};
  const window = openWindow({ clock, providers: scriptedProviders(script) });
  const heard = [];
  const alerter = new Alerter({
    ...window,
    clock,
    settings: () => ALERTS,
    isWatched: () => true,
    announce: (alerts) => heard.push(...alerts.map(({ kind }) => kind)),
  });
  afterTest(() => alerter.dispose());
  async function show(account, left, after = MINUTE) {
    script.readings = [readingOf(account, left)];
    clock.jump(after);
    await window.refresh();
    await alerter.check();
    await window.store.prune(clock.now());
  }
  const historyOf = (account, until = Infinity) =>
    window.store.history
      .all()
      .filter((series) => series.account === account)
      .flatMap(({ points }) => points.filter(({ at }) => at <= until).map(({ percent }) => percent));
  return { clock, window, show, heard, historyOf };
}

describe('a clock that is a year ahead', () => {
  it('costs no account, label or history, however many reads it dates in an hour', async () => {
    const { clock, window, show, historyOf } = setUp();
    await show('old', 80);
    for (const left of [70, 60, 50]) await show('new', left);
    window.store.setLabel(accountKeyOf('test', 'old'), 'work');
    clock.jump(YEAR);
    for (let left = 49; left > 43; left--) await show('new', left, 10 * MINUTE);
    await show('new', 44, -YEAR);
    assert.deepEqual(
      [window.remembered().map(({ account, label }) => [account, label]), historyOf('old')],
      [[['old', 'work']], [80]],
    );
    assert.deepEqual(historyOf('new', clock.now()), [70, 60, 50, 44]);
  });

  it('costs nothing when it comes back a month later', async () => {
    const { window, show } = setUp();
    await show('old', 80);
    for (const jump of [YEAR, -YEAR, 30 * DAY + YEAR, -YEAR]) await show('new', 50, jump);
    assert.equal(window.store.accounts.all().length, 2);
  });

  it('costs no alert of an account that is not read meanwhile', async () => {
    const { show, heard } = setUp();
    for (const left of [50, 0, 0]) await show('old', left);
    await show('new', 50, YEAR);
    await show('old', 100, -YEAR + MINUTE);
    await show('old', 100);
    assert.deepEqual(heard, ['exhausted', 'available']);
  });

  it('leaves no points in the history once the right clock has run for a week', async () => {
    const { show, historyOf } = setUp();
    await show('a', 80);
    await show('a', 70, YEAR);
    await show('a', 60, -YEAR + HOUR);
    await show('a', 50, 8 * DAY);
    assert.deepEqual(historyOf('a'), [80, 60, 50]);
  });

  it('costs the CLI nothing', async () => {
    const server = await simulate();
    await cli([]);
    age(HOUR);
    await server.set({ status: statusOf('second@example.com') });
    await cli([]);
    const ahead = sandbox.write('ahead.cjs', `const { now } = Date; Date.now = () => now() + ${YEAR};`);
    const env = { NODE_OPTIONS: `--require ${JSON.stringify(ahead)}` };
    for (let run = 0; run < 2; run++) await cli(['--refresh'], { env });
    const { accounts, remembered } = JSON.parse((await cli(['--json'])).stdout);
    assert.deepEqual(
      [...accounts, ...remembered].map(({ account }) => account),
      ['second@example.com', 'simulated@example.com'],
    );
    assert.equal(accounts[0].stale, false);
  });
});

describe('a clock that is a year behind', () => {
  it('costs no history, even in more than a week', async () => {
    const { show, historyOf } = setUp();
    await show('a', 80);
    await show('a', 70);
    await show('a', 60, -YEAR);
    await show('a', 50, 8 * DAY);
    await show('a', 40, YEAR);
    assert.deepEqual(historyOf('a').slice(-3), [80, 70, 40]);
  });
});

describe('a year that has truly passed', () => {
  it('takes the old accounts and points a week later', async () => {
    const { window, show, historyOf } = setUp();
    await show('old', 80);
    await show('new', 70);
    await show('new', 60, YEAR);
    await show('new', 50, 8 * DAY);
    assert.deepEqual(
      [window.store.accounts.all().length, historyOf('old'), historyOf('new')],
      [1, [], [60, 50]],
    );
  });

  it('takes the history of a limit that nothing has written to', async () => {
    const { window, show, historyOf } = setUp();
    await show('a', 80);
    const histories = [];
    for (const days of [0, 8]) {
      await window.store.prune(Date.now() + YEAR + days * DAY);
      histories.push(historyOf('a'));
    }
    assert.deepEqual(histories, [[80], []]);
  });
});
