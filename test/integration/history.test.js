import assert from 'node:assert/strict';
import { appendFileSync, readFileSync, statSync } from 'node:fs';
import fc from 'fast-check';
import { stretchesOf, thin } from '../../src/quota/history.ts';
import { Store } from '../../src/store/store.ts';
import { historyCsv } from '../../src/view/csv.ts';
import { DAY, group, limit, MINUTE, NOW, seededRandom } from '../support/data.js';
import { sandbox } from '../support/hooks.js';

async function recorder(label = 'Gemini', fields = {}) {
  const history = new Store(sandbox.store).history;
  let before = null;
  return {
    history,
    points: () =>
      history
        .all()[0]
        .points.map(({ at, percent, gapFrom }) => [
          (at - NOW) / MINUTE,
          percent,
          ...(gapFrom ? [(gapFrom - NOW) / MINUTE] : []),
        ]),
    async read(...readings) {
      for (const [minute, left] of readings) {
        const readAt = NOW + minute * MINUTE;
        const reading = {
          account: 'dev@example.com',
          groups: [{ ...group(label, limit(left, fields)), id: 'g' }],
        };
        const record = {
          accountKey: 'test.1',
          reading,
          readAt,
          freshUntil: readAt + 11 * MINUTE,
        };
        history.record(before, record);
        before = record;
      }
    },
  };
}

describe('history', () => {
  it('keeps milliseconds, and the place of an older release’s point that has none', async () => {
    const { history, read } = await recorder();
    await read([250 / MINUTE, 90], [750 / MINUTE, 80]);
    const [file] = sandbox.storedFiles();
    appendFileSync(file, `\n[${NOW / 1000},70]`);
    assert.deepEqual(
      history.all()[0].points.map(({ at, percent }) => [at - NOW, percent]),
      [
        [250, 90],
        [750, 80],
        [750, 70],
      ],
    );
  });

  it('keeps each whole percent of a week as it ages', async () => {
    const { read, points } = await recorder('Plan', { windowMinutes: 10_080 });
    await read([0, 90], [1, 89.5], [2, 89], [3, 88.5], [4, 88], [5, 87], [3 * 1440, 87]);
    assert.deepEqual(
      points().map(([, percent]) => percent),
      [90, 89, 88, 87, 87],
    );
  });

  it('is written when a figure changes, and after a time with no readings', async () => {
    const { read, points } = await recorder();
    await read([0, 90], [1, 90], [2, 80], [5, 80], [200, 80], [201, 80]);
    assert.deepEqual(points(), [
      [0, 90],
      [2, 80],
      [200, 80, 5],
    ]);
  });

  it('loses only the lines that are damaged', async () => {
    const { read, points } = await recorder();
    await read([0, 90]);
    appendFileSync(sandbox.storedFiles()[0], '\n\0garbage\n[179759');
    await read([1, 80]);
    assert.deepEqual(points(), [
      [0, 90],
      [1, 80],
    ]);
  });

  it('survives one reading with the clock years ahead', async () => {
    const { read, points } = await recorder();
    await read([0, 90], [1e6, 80], [2, 70]);
    assert.deepEqual(
      points().map(([, left]) => left),
      [90, 70, 80],
    );
  });

  it('keeps 90 days of the busiest limit in under 100 KB', async () => {
    const { read, history } = await recorder();
    const random = seededRandom(5);
    await read([0, 50]);
    const [file] = sandbox.storedFiles();
    const minutes = 100 * 1440;
    const lines = Array.from(
      { length: minutes },
      (_, minute) => `\n[${(NOW + minute * MINUTE) / 1000},${(random() * 100).toFixed(2)}]`,
    );
    appendFileSync(file, lines.join(''));
    await read([minutes, 1]);
    const { points } = history.all()[0];
    assert.ok(statSync(file).size < 100_000, `${statSync(file).size} bytes`);
    assert.equal(Math.round((points.at(-1).at - points[0].at) / DAY), 90);
    assert.ok(points.filter(({ at }) => at > points.at(-1).at - DAY).length >= 1440);
    assert.match(readFileSync(file, 'utf8'), /^\{"version":1,/);
  });

  it('is thinned without losing its lowest point, its last, or a long gap', () => {
    const steps = fc.array(fc.tuple(fc.integer({ min: 1, max: 600 }), fc.integer({ min: 0, max: 100 })), {
      minLength: 1,
      maxLength: 200,
    });
    const property = fc.property(steps, (drawn) => {
      let at = NOW;
      const points = drawn.map(([minutes, percent]) => ({
        gapFrom: minutes > 240 ? at : null,
        at: (at += minutes * MINUTE),
        percent,
      }));
      const essence = (all) => [
        Math.min(...all.map(({ percent }) => percent)),
        all.at(-1),
        all.filter(({ gapFrom }) => gapFrom).length,
      ];
      assert.deepEqual(essence(thin(points, at + 5 * DAY)), essence(points));
    });
    fc.assert(property, { seed: 6 });
  });

  it('holds a figure until the next, and no further than the last reading before a gap', () => {
    const points = [
      { at: 0, percent: 90, gapFrom: null },
      { at: 20, percent: 80, gapFrom: null },
      { at: 70, percent: 60, gapFrom: 30 },
    ];
    const runs = stretchesOf(points, 10, 80).map((run) => run.map(({ at, percent }) => [at, percent]));
    assert.deepEqual(runs, [
      [
        [10, 90],
        [20, 80],
        [30, 80],
      ],
      [
        [70, 60],
        [80, 60],
      ],
    ]);
  });

  it('is exported with no label that a spreadsheet would run', async () => {
    const { read, history } = await recorder('=HYPERLINK("x");+1');
    await read([0, 90]);
    const [header, row] = historyCsv(history.all()).split('\r\n');
    assert.equal(header, '\uFEFFtime,provider,account,group,limit,windowMinutes,remainingPercent,afterGap');
    assert.equal(
      row,
      `2026-12-18T12:00:00.000Z,"test","dev@example.com","'=HYPERLINK(""x"");'+1","limit",,90,true`,
    );
    for (const label of ['+1', '-1', '@a', '\t=1', ' =1', '＝1'])
      assert.ok(historyCsv([{ ...history.all()[0], group: label }]).includes(`,"'`), label);
  });
});
