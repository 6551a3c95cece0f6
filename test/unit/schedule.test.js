import assert from 'node:assert/strict';
import { dueAt } from '../../src/monitor/schedule.ts';
import { headroomOf } from '../../src/quota/reserve.ts';
import { NEVER_ASKED } from '../../src/store/sources.ts';
import { group, HOUR, limit, MINUTE, NOW, reserveOf, SECOND } from '../support/data.js';

/** The seconds from one read of a tool in use to the next. */
function interval(left, { lookedAt = NOW + 1, lifts = {} } = {}) {
  const reading = { groups: [group('Codex', limit(left, { id: 'hours', resetsAt: NOW + HOUR }))] };
  const timing = {
    source: { minIntervalMs: MINUTE },
    state: { ...NEVER_ASKED, attemptedAt: NOW, movedAt: NOW },
    readings: [{ reading }],
    attention: { intervalMs: MINUTE, active: true, openedAt: 0, returnedAt: 0 },
    reserve: { lookedAt, headroom: headroomOf(reading, reserveOf(10, { lifts }), NOW) },
  };
  return (dueAt(timing, NOW + SECOND) - NOW) / SECOND;
}

describe('a tool with a reserve is read', () => {
  it('sooner as that comes near, and never more than every ten seconds', () =>
    assert.deepEqual(
      [90, 25, 20, 15, 12, 10.1].map((left) => interval(left)),
      [60, 60, 40, 20, 10, 10],
    ));

  it('as usual with no request since the last read, at the reserve, and after a lift', () =>
    assert.deepEqual(
      [interval(11, { lookedAt: NOW - 1 }), interval(10), interval(2, { lifts: { hours: NOW + HOUR } })],
      [60, 60, 60],
    ));
});
