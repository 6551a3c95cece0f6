import assert from 'node:assert/strict';
import { utimesSync } from 'node:fs';
import { Alerter } from '../../src/monitor/alerter.ts';
import { settingsFrom } from '../../src/view/settings.ts';
import { cli } from '../support/cli.js';
import { fakeClock } from '../support/clock.js';
import { DAY, fiveHours, group, HOUR, limit, MINUTE, NOW, week, WEEK_MINUTES } from '../support/data.js';
import { desk } from '../support/desk.js';
import { afterTest, sandbox } from '../support/hooks.js';
import { readingOf } from '../support/scripted-source.js';
import { openWindow } from '../support/window.js';

/** Only the two kinds under test are on. */
const QUIET = { 'alerts.lowPercent': 0, 'alerts.runOutPercent': 0, isWatched: true };
const having = (...limits) => readingOf('a@example.com', 0, { groups: [group('Gemini', ...limits)] });

/** Each step is a week's figure, a whole reading, `[figure]` to read it only once, or `{ pause }`. */
async function play(steps, settings) {
  const { read, clock } = desk({ ...QUIET, ...settings }, { ...QUIET, ...settings, isWatched: false });
  const heard = [];
  for (const step of steps) {
    if (step.pause) clock.jump(step.pause);
    else if (Array.isArray(step)) heard.push(...(await read(having(week(step[0], 120)), 1)));
    else heard.push(...(await read(typeof step === 'number' ? having(week(step, 120)) : step)));
  }
  return heard.map((line) => line.replace('0 shows ', ''));
}

describe('the alert for an early reset', () => {
  it('says once what is left and when it was due, for the longest window', async () => {
    const steps = [having(week(30, 120), fiveHours(40, 4)), having(week(100), fiveHours(100)), 99];
    assert.deepEqual(await play(steps, { 'alerts.command': ['notify'] }), [
      'early-reset',
      'sends Quota Glance: Gemini’s week came back early, and has 100% left. Its reset was due Wed 12:00.',
    ]);
  });

  const sliding = (left, hours) =>
    having(limit(left, { id: 'week', windowMinutes: WEEK_MINUTES, resetsAt: NOW + 7 * DAY + hours * HOUR }));
  const cases = {
    'comes with the same reset time': [[30, 97], ['early-reset']],
    'comes after a night with no readings': [[30, { pause: 10 * HOUR }, 100], ['early-reset']],
    'comes beside "available again"': [
      [50, { pause: 2 * HOUR }, 0, 100],
      ['exhausted', 'available,early-reset'],
    ],
    'comes after a small correction': [[30, 31, { pause: 10 * HOUR }, 100], ['early-reset']],
    'comes with a new cycle that is rounded down to the hour': [
      [30, having(week(99, 167.5))],
      ['early-reset'],
    ],
    'is not a reset at its time': [[30, { pause: 119.5 * HOUR }, having(week(100))], []],
    'is not a rolling window that creeps up': [[50, 58, 66, 74, 82, 90, 98, 100], []],
    'is not such a window after a gap': [[50, 52, 54, { pause: 10 * HOUR }, 95], []],
    'is not one whose reset slides': [
      [sliding(50, 0), { pause: HOUR }, sliding(49, 1), { pause: DAY }, sliding(95, 25)],
      [],
    ],
    'is not a correction that leaves much used': [[40, 70, 65], []],
    'is not one odd figure, high or low': [[60, [100], 60, { pause: 5 * DAY }, 95, [0], 95], []],
    'is not another account': [[30, { ...having(week(100)), account: 'b@example.com' }], []],
    'is not another plan': [
      [
        { ...having(week(30)), plan: 'Pro' },
        { ...having(week(100)), plan: 'Ultra' },
      ],
      [],
    ],
    'is not a cycle that was under way already': [
      [having(week(30, 120), fiveHours(40, 4)), having(week(95, 20), fiveHours(100))],
      [],
    ],
  };
  for (const [name, [steps, expected]] of Object.entries(cases))
    it(name, async () => assert.deepEqual(await play(steps), expected));

  it('has a setting', async () =>
    assert.deepEqual(await play([30, 100], { 'alerts.earlyReset': false }), []));

  for (const signsIn of [false, true])
    it(`${signsIn ? 'is not a new sign-in to' : 'comes from'} Claude Code, which names no account`, async () => {
      const credentials = sandbox.write('.claude/.credentials.json', '{}');
      utimesSync(credentials, 1, 1);
      await cli(['connect', 'claude', '--yes']);
      const clock = fakeClock(Date.now());
      const window = openWindow({ clock, settings: { 'antigravity.source': 'off' } });
      const heard = [];
      const alerter = new Alerter({
        ...window,
        clock,
        settings: () => settingsFrom((name) => QUIET[name]).alerts,
        isWatched: () => true,
        announce: (alerts) => heard.push(...alerts.map(({ kind }) => kind)),
      });
      afterTest(() => alerter.dispose());
      async function report(used_percentage, days, total_cost_usd) {
        const seven_day = { used_percentage, resets_at: Math.round((Date.now() + days * DAY) / 1000) };
        const input = { session_id: 'one', cost: { total_cost_usd }, rate_limits: { seven_day } };
        await cli(['feed', 'claude'], { input: JSON.stringify(input) });
        clock.jump(MINUTE);
        await window.settle();
        await alerter.check();
      }
      await report(70, 3, 1);
      if (signsIn) utimesSync(credentials, 2, 2);
      await report(1, 7, 2);
      assert.deepEqual(heard, signsIn ? [] : ['early-reset']);
    });
});

describe('the alert for a drain', () => {
  /** An hour of use a day, each taking so many points. */
  const habit = (points) =>
    [0, 1, 2].flatMap((day) => [100 - day * points, 100 - (day + 1) * points, { pause: DAY }]);

  it('says once how much has gone, and since when', async () =>
    assert.deepEqual(await play([80, 72, 64, 55, 40, 30], { 'alerts.command': ['notify'] }), [
      'draining',
      'sends Quota Glance: Gemini’s week is draining fast: 25% of it has gone since 12:01.',
    ]));

  const cases = {
    'comes at a fifth within the hour, for someone who uses little': [[...habit(3), 91, 71], ['draining']],
    'is not a heavy user’s usual hour': [[...habit(15), 55, 33], []],
    'is not a fifth over two hours': [
      [80, ...[75, 70, 65, 60, 55].flatMap((left) => [{ pause: 25 * MINUTE }, left])],
      [],
    ],
    'is not what went while nothing was read': [[80, { pause: 3 * HOUR }, 40], []],
    'is not one odd figure, low or high': [[80, [30], 80, 78, [100], 77], []],
    'is not a correction that is taken back': [[40, 70, 69, 39], []],
    'does not come again for a change of plan within the cycle': [
      [90, 60, ...[59, 30].map((left) => ({ ...having(week(left, 120)), plan: 'Pro' }))],
      ['draining'],
    ],
    'is not a short window': [[having(fiveHours(90, 4)), having(fiveHours(30, 4))], []],
    'is not a change to an account with less': [[80, having(week(30, 50)), having(week(29, 50))], []],
    'comes again in a new cycle': [
      [80, 50, 100, 70],
      ['draining', 'early-reset', 'draining'],
    ],
  };
  for (const [name, [steps, expected]] of Object.entries(cases))
    it(name, async () => assert.deepEqual(await play(steps), expected));

  it('has a setting', async () => {
    assert.deepEqual(await play([80, 50], { 'alerts.drainingPercent': 0 }), []);
    assert.deepEqual(await play([{ pause: HOUR }, 50, 39], { 'alerts.drainingPercent': 10 }), ['draining']);
  });

  it('writes nothing for a reading that changes nothing', async () => {
    const { read, store } = desk(QUIET);
    const trails = async () => (await store.alerts.update((state) => ({ state }))).state.trails;
    await read(having(week(80)));
    const before = await trails();
    await read(having(week(80)));
    assert.deepEqual([Object.keys(before).length, await trails()], [1, before]);
  });
});
