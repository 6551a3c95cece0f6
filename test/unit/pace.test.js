import assert from 'node:assert/strict';
import fc from 'fast-check';
import { reportOf } from '../../src/quota/report.ts';
import { panelOf } from '../../src/view/panel.ts';
import { account, DAY, group, HOUR, limit, NOW, scene, WEEK_MINUTES } from '../support/data.js';

const week = (left, timeLeft, fields) =>
  limit(left, { windowMinutes: WEEK_MINUTES, resetsAt: NOW + timeLeft, ...fields });

function paceOf(limits, fields) {
  const accounts = [account([group('Gemini', ...[limits].flat())], fields)];
  const choices = { opened: { 'test.1/gemini/limit': true }, chosen: {} };
  const { description, gauge, children } = panelOf(scene(accounts), () => [], { choices }).rows[0]
    .children[0];
  const words = [description, ...children[0].detail.facts].join('\n').split(/\n| · /);
  const note = words.filter((part) => /^Runs out|^Lasts|a day/.test(part)).join(' · ');
  const bar = gauge && { percent: gauge.fill, tick: gauge.tick };
  return { note, bar, runsOutAt: reportOf(accounts, NOW).accounts[0].groups[0].limits[0].runsOutAt };
}

describe('pace', () => {
  it("runs out where the whole window's average empties it", () => {
    // 80 points in 4 days is 20 a day, so the last 20 take one more.
    const { note, runsOutAt } = paceOf(week(20, 3 * DAY));
    assert.equal(runsOutAt, '2026-12-19T12:00:00.000Z');
    assert.equal(note, 'Runs out tomorrow · To last, use at most 6% a day.');
  });

  it('names the day for a long window, and a clock time only for its last hours or a short one', () => {
    const limits = [week(40, 3 * DAY), week(10, 3 * DAY), week(2, 3 * DAY)];
    limits.push(limit(40, { windowMinutes: 1440, resetsAt: NOW + 12 * HOUR }));
    assert.deepEqual(
      limits.map((each) => paceOf(each).note.split(' · ')[0]),
      ['Runs out Monday', 'Runs out today', 'Runs out around 13:55', 'Runs out around 20:00'],
    );
  });

  it('lasts at even pace or better, and has a daily share only for a long window', () => {
    assert.deepEqual(paceOf(week(50, 3.5 * DAY)), {
      note: 'Lasts until reset · To last, use at most 14% a day.',
      bar: { percent: 50, tick: 50 },
      runsOutAt: null,
    });
    assert.equal(
      paceOf(limit(63, { windowMinutes: 300, resetsAt: NOW + 2 * HOUR })).note,
      'Lasts until reset',
    );
  });

  const silent = {
    'in the first 3% of a window': [week(50, 7 * DAY - 5 * HOUR)],
    'when untouched': [week(100, 3 * DAY)],
    'when stale': [week(20, 3 * DAY), { stale: true }],
    'when blocked': [[week(20, 3 * DAY), limit(0, { id: '5h' })]],
    'when unknown': [week(null, 3 * DAY)],
    'without a window': [week(20, 3 * DAY, { windowMinutes: null })],
    'when the reset is further off than the window is long': [week(20, 9 * DAY)],
  };
  for (const [when, args] of Object.entries(silent)) {
    it(`says nothing ${when}`, () => {
      const { note, bar, runsOutAt } = paceOf(...args);
      assert.doesNotMatch(note, /Runs out|Lasts|a day/);
      assert.deepEqual([bar?.tick ?? null, runsOutAt], [null, null]);
    });
  }

  it('never has words, bar and JSON disagree', () => {
    const property = fc.property(
      fc.double({ min: 0.01, max: 99.99, noNaN: true }),
      fc.integer({ min: 1000, max: 6.7 * DAY }),
      (left, timeLeft) => {
        const { note, bar, runsOutAt } = paceOf(week(left, timeLeft));
        const runsOut = bar.percent < bar.tick;
        assert.match(note, runsOut ? /^Runs out/ : /^Lasts/);
        assert.equal(runsOutAt !== null, runsOut);
        if (runsOut) assert.ok(Date.parse(runsOutAt) >= NOW && Date.parse(runsOutAt) <= NOW + timeLeft);
      },
    );
    fc.assert(property, { seed: 2, numRuns: 500 });
  });
});
