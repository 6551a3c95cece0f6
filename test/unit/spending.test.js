import assert from 'node:assert/strict';
import fc from 'fast-check';
import { tasksThatFit } from '../../src/quota/spending.ts';
import { statusOfGroups } from '../../src/quota/status.ts';
import { lastTaskOf } from '../../src/quota/tally.ts';
import {
  account,
  DAY,
  fiveHours,
  group,
  HOUR,
  MINUTE,
  NOW,
  request,
  reserveOf,
  spent,
  week,
} from '../support/data.js';

/** The week of these tests began four days ago. */
const START = NOW - 4 * DAY;
const ago = (minutes) => NOW - minutes * MINUTE;
const point = (at, percent, gapFrom = null) => ({ at, percent, gapFrom });
const owner = (left, fields) => account([group('Plan', week(left), fiveHours(50))], fields);
const rounded = (percent) => percent && Number(percent.toFixed(3));

function shares(points, requests, { fields, ...options } = {}) {
  const { projects, elsewhere } = spent(owner(points.at(-1).percent, fields), points, requests, options);
  const rows = projects.map(({ root, percent }) => [root, rounded(percent)]);
  return { ...Object.fromEntries(rows), elsewhere: rounded(elsewhere) };
}

describe('a share of the week', () => {
  it('is each fall, split among the requests since the fall before it', () => {
    const points = [point(ago(60), 70, 0), point(ago(40), 66), point(ago(20), 56)];
    const requests = [request(ago(50), 'a'), request(ago(45), 'b'), request(ago(30), 'b')];
    assert.deepEqual(shares(points, requests), { b: 12, a: 2, elsewhere: 30 });
  });

  it('goes by cost where there is one, and otherwise by tokens', () => {
    const points = [point(ago(60), 100, 0), point(ago(40), 96)];
    const tokens = { input: 10, output: 10, cacheRead: 300, cacheWrite: 10 };
    const both = (a, b) =>
      shares(points, [request(ago(50), 'a', a), request(ago(50), 'b', { tokens, ...b })]);
    assert.deepEqual(both({ costUsd: 0.3 }, { costUsd: 0.1 }), { a: 3, b: 1, elsewhere: 0 });
    assert.deepEqual(both({}, {}), { a: 1, b: 3, elsewhere: 0 });
  });

  it('leaves a fall with no request to elsewhere, and gives an API key none', () => {
    const points = [point(ago(60), 100, 0), point(ago(40), 95), point(ago(20), 93)];
    const requests = [request(ago(50), 'a', { isOnKey: true }), request(ago(30), 'a')];
    const { projects, onKey, elsewhere } = spent(owner(93), points, requests);
    assert.deepEqual(
      [projects, onKey].map(([{ requests: count, percent }]) => [count, percent]),
      [
        [1, 2],
        [1, null],
      ],
    );
    assert.equal(elsewhere, 5);
  });

  it('takes no use from before the recording began', () => {
    const points = [point(ago(600), 90, 0), point(ago(40), 70, ago(600)), point(ago(20), 69)];
    const requests = [ago(41), ago(30)].map((at) => request(at, 'a', { recordedSince: ago(50) }));
    assert.deepEqual(shares(points, requests), { a: 1, elsewhere: 30 });
  });

  it('takes all of a fall that nobody watched while the recording was on', () => {
    const points = [point(ago(600), 90, 0), point(ago(40), 70, ago(600))];
    assert.deepEqual(shares(points, [request(ago(300), 'a')]), { a: 20, elsewhere: 10 });
  });

  it('does not take a night’s use elsewhere for the morning’s first request', () => {
    const evening = [0, 1, 2, 3, 4].map((step) => point(ago(700 - step), 100 - step, step === 0 ? 0 : null));
    const requests = [...evening.slice(1).map(({ at }) => request(at - 1, 'a')), request(ago(11), 'b')];
    const after = (gapFrom) => shares([...evening, point(ago(10), 76, gapFrom)], requests);
    assert.deepEqual(after(ago(696)), { a: 4, b: 1, elsewhere: 19 });
    assert.deepEqual(after(null), { b: 20, a: 4, elsewhere: 0 });
  });

  it('judges that night by the week before it too, whichever time is asked about', () => {
    const last = [0, 1, 2, 3, 4].map((step) =>
      point(START - DAY + step * MINUTE, 50 - step, step === 0 ? 0 : null),
    );
    const points = [...last, point(ago(10), 69, last.at(-1).at)];
    const requests = [...last.slice(1).map(({ at }) => request(at - 1, 'a')), request(ago(11), 'b')];
    for (const since of [undefined, ago(60), START - 2 * DAY])
      assert.equal(shares(points, requests, { since }).b, 1);
  });

  it('gives no more than a point to requests after which the figure was seen to stand', () => {
    const points = [point(ago(600), 90, 0), point(ago(40), 50, ago(200))];
    assert.deepEqual(shares(points, [request(ago(300), 'a')]), { a: 1, elsewhere: 49 });
  });

  it('follows a reading that has not reached the history yet', () => {
    const { projects } = spent(owner(84), [point(ago(60), 90, 0)], [request(ago(5), 'a')]);
    assert.equal(rounded(projects[0].percent), 6);
  });

  it('takes a small rise between earlier weeks for their reset', () => {
    const [first, second] = [START - 12 * DAY, START - 5 * DAY];
    const points = [
      point(first, 85, 0),
      point(first + 3 * DAY, 70, first),
      point(second, 85, first + 3 * DAY),
      point(START + HOUR, 100, second),
    ];
    const requests = [request(first + DAY, 'a'), request(second - DAY, 'b')];
    assert.deepEqual(shares(points, requests, { since: first }), { a: 15, b: 15, elsewhere: 0 });
  });

  it('is shared by requests that began together and each brought a fall', () => {
    const points = [point(ago(60), 100, 0), point(ago(49), 99), point(ago(48), 98), point(ago(5), 95)];
    const requests = ['a', 'b'].map((root) => request(ago(50), root, { tookMs: 3 * MINUTE }));
    assert.deepEqual(shares(points, requests), { a: 1, b: 1, elsewhere: 3 });
  });

  it('is nothing while the figure stands, and unknown until it has been read again', () => {
    const requests = [request(ago(70), 'first'), request(ago(30), 'seen'), request(ago(5), 'unseen')];
    assert.deepEqual(shares([point(ago(60), 90, 0)], requests, { fields: { readAt: ago(10) } }), {
      first: null,
      seen: 0,
      unseen: null,
      elsewhere: 10,
    });
  });

  it('gives back what a correction takes back', () => {
    const points = [point(ago(300), 80, 0), point(ago(200), 74), point(ago(100), 77), point(ago(20), 76)];
    const requests = [request(ago(250), 'a'), request(ago(50), 'b')];
    assert.deepEqual(shares(points, requests), { a: 3, b: 1, elsewhere: 20 });
  });

  it('begins anew with the week, though nothing saw its reset', () => {
    const points = [point(START - DAY, 99, 0), point(START - HOUR, 97), point(START + DAY, 90, START - HOUR)];
    const requests = [START - 2 * HOUR, START - MINUTE, START + HOUR].map((at, index) =>
      request(at, 'abc'[index]),
    );
    assert.deepEqual(shares(points, requests), { c: 10, elsewhere: 0 });
    assert.deepEqual(shares(points, requests, { since: START - 3 * HOUR }), {
      c: 10,
      a: 2,
      b: null,
      elsewhere: 0,
    });
  });

  it('begins anew though the first figure of the week is the last one’s', () => {
    const { projects, elsewhere } = spent(owner(70), [point(START - HOUR, 70, 0)], [request(ago(50), 'a')]);
    assert.deepEqual([rounded(projects[0].percent), elsewhere], [30, 0]);
  });

  it('begins anew with a reset that came early', () => {
    const points = [point(ago(300), 80, 0), point(ago(200), 40), point(ago(100), 100), point(ago(20), 98)];
    assert.deepEqual(shares(points, [request(ago(250), 'a'), request(ago(50), 'b')]), { b: 2, elsewhere: 0 });
  });

  it('is the same for a request whichever time is asked about', () => {
    const points = [point(ago(60), 100, 0), point(ago(20), 90)];
    const requests = [request(ago(50), 'a'), request(ago(30), 'b')];
    assert.deepEqual(shares(points, requests, { since: ago(40) }), { b: 5, elsewhere: 0 });
  });

  it('is unknown for a week that is over, and for an account with no week', () => {
    const requests = [request(ago(600), 'a'), request(ago(30), 'b')];
    const over = account([group('Plan', week(60, -1))], { readAt: ago(500) });
    const rowsOf = ({ projects, elsewhere }) => [
      ...projects.map(({ root, percent }) => [root, percent]),
      elsewhere,
    ];
    assert.deepEqual(rowsOf(spent(over, [point(ago(700), 70, 0), point(ago(500), 60)], requests)), [
      ['b', null],
      null,
    ]);
    assert.deepEqual(rowsOf(spent(account([group('Plan', fiveHours(50))]), [], requests)), [
      ['a', null],
      ['b', null],
      null,
    ]);
  });

  it('adds up to the vendor’s figure, whatever the history', () => {
    const time = fc.integer({ min: NOW - 9 * DAY, max: NOW });
    const anyPoint = fc.record({
      at: time,
      percent: fc.integer({ min: 0, max: 99 }),
      gap: fc.constantFrom(null, 0, 1),
    });
    const anyRequest = fc.record({ at: time, root: fc.constantFrom('a', 'b'), tookMs: fc.nat(HOUR) });
    fc.assert(
      fc.property(
        fc.uniqueArray(anyPoint, { selector: ({ at }) => at }),
        fc.array(anyRequest),
        fc.nat(99),
        (given, made, left) => {
          const points = [...given.filter(({ at }) => at < NOW), { at: NOW, percent: left, gap: null }]
            .sort((a, b) => a.at - b.at)
            .map(({ at, percent, gap }, index, all) => point(at, percent, gap && (all[index - 1]?.at ?? 0)));
          const { projects, elsewhere } = spent(
            owner(left),
            points,
            made.map((each) => request(each.at, each.root, each)),
          );
          const rows = [...projects.map(({ percent }) => percent ?? 0), elsewhere];
          assert.ok(
            rows.every((percent) => percent >= 0),
            String(rows),
          );
          assert.ok(
            Math.abs(rows.reduce((sum, percent) => sum + percent) - (100 - left)) < 1e-6,
            String(rows),
          );
        },
      ),
      { numRuns: 2000, seed: 1 },
    );
  });
});

describe('tasks', () => {
  const points = [point(ago(60), 58, 0), point(ago(40), 54), point(ago(20), 50)];
  const task = (name, at, costUsd) => request(at, 'a', { task: name, costUsd });
  function fit(requests, fields) {
    const spending = spent(owner(50, fields), points, requests);
    return tasksThatFit(
      lastTaskOf(spending.projects),
      statusOfGroups(owner(50, fields), NOW)[0].limits[0],
      spending,
    );
  }

  it('that would still fit are counted down to the reserve, and not on an old figure', () => {
    const requests = [task('one', ago(50), 4), task('two', ago(30), 4)];
    assert.deepEqual(
      [{}, { reserve: reserveOf(30) }, { stale: true }].map((fields) => fit(requests, fields)),
      [12, 5, null],
    );
  });

  it('too small to move the figure are sized by their weight', () =>
    assert.equal(fit([task('one', ago(50), 4), task('two', ago(30), 4), task('three', ago(10), 0.5)]), 100));

  it('that have not moved the figure by a point are not taken for larger than one', () =>
    assert.equal(fit([task('one', ago(50), 4), task('two', ago(30), 4), task('three', ago(10), 3)]), 50));

  it('keep the largest and the latest where there are thousands, unless all are wanted', () => {
    const many = Array.from({ length: 5000 }, (_, index) =>
      task(`t${index}`, ago(59) + index, index === 7 ? 900 : 1),
    );
    const [few, all] = [false, true].map(
      (keepsEveryTask) => spent(owner(50), points, many, { keepsEveryTask }).projects,
    );
    assert.deepEqual([few[0].requests, few[0].tasks.has('t7'), lastTaskOf(few).id], [5000, true, 't4999']);
    assert.deepEqual([few[0].tasks.size <= 800, all[0].tasks.size], [true, 5000]);
  });
});
