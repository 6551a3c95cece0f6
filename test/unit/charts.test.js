import assert from 'node:assert/strict';
import { thin, useByDay } from '../../src/quota/history.ts';
import { burnDownOf } from '../../src/view/burn-down.ts';
import { dailyUseOf } from '../../src/view/daily-use.ts';
import { account, DAY, group, HOUR, limit, MINUTE, NOW, scene, week, WEEK_MINUTES } from '../support/data.js';

const at = (hours) => NOW + hours * HOUR;
/** Each is `[hours from now, percent left, the hour at which readings had stopped]`. */
const pointsOf = (...points) =>
  points.map(([hours, percent, gap]) => ({
    at: at(hours),
    percent,
    gapFrom: gap === undefined ? null : at(gap),
  }));

function burnDown(figure, ...points) {
  const shown = scene([account([group('Gemini', figure)])]);
  return burnDownOf(shown.groups[0].binding, pointsOf(...points), NOW, shown);
}

describe('a burn-down', () => {
  const hours = limit(20, { windowMinutes: 300, resetsAt: at(3) });
  const flat = (runs) => runs.map((run) => run.join(' '));

  it('joins the two sides of a gap with a line that is not a measured one', () => {
    const chart = burnDown(hours, [-3, 5], [-2, 100], [-0.5, 20, -1.5]);
    assert.deepEqual(flat(chart.measured), ['0,100 10,100', '30,20 40,20']);
    assert.deepEqual(flat([...chart.unmeasured, chart.even, chart.projection]), [
      '10,100 30,20',
      '0,100 100,0',
      '40,20 50,0',
    ]);
    assert.equal(chart.summary, 'You have used 80% since 10:00. At this rate it runs out around 12:30.');
  });

  it('draws a gap level where the figure is the same on both sides', () => {
    const chart = burnDown(hours, [-2, 100], [-1.5, 20], [-0.5, 20, -1]);
    assert.deepEqual([chart.measured.length, chart.unmeasured], [1, []]);
    assert.ok(!chart.legend.some(({ mark }) => mark === 'unmeasured'));
  });

  it("marks a week's days and a short window's hours", () => {
    const week = burnDown(limit(50, { windowMinutes: WEEK_MINUTES, resetsAt: at(60) }), [0, 50]);
    assert.equal(week.labels.map(({ text }) => text).join(' '), 'Mon Tue Wed Thu Fri Sat Sun');
    assert.equal(week.rules.length, 6);
    assert.deepEqual(burnDown(hours, [0, 20]).labels, [
      { x: 40, text: '12:00' },
      { x: 80, text: '14:00' },
    ]);
  });

  it('stays small for a window of any length', () => {
    const { rules } = burnDown(limit(50, { windowMinutes: 1e9, resetsAt: at(60) }), [0, 50]);
    assert.ok(rules.length <= 4);
  });
});

describe('use by day', () => {
  const bounds = [-60, -36, -12, 12].map(at);
  const used = (windowLength, ...points) =>
    useByDay(pointsOf(...points), bounds, { windowMinutes: windowLength / MINUTE, resetsAt: null }).map(
      (day) => [day.used, day.estimated, day.ranOut],
    );
  const cases = {
    'adds up the falls, and after a reset counts from full': [
      [5 * HOUR, [-30, 100], [-28, 0], [-25, 90], [-22, 30], [-1, 100]],
      [
        [0, 0, 0],
        [170, 0, 1],
        [0, 0, 0],
      ],
    ],
    'takes a gap longer than the window for a reset': [
      [5 * HOUR, [-20, 60], [-2, 40, -19]],
      [
        [0, 0, 0],
        [0, 0, 0],
        [60, 0, 0],
      ],
    ],
    'does not take a rolling window that creeps up for one': [
      [7 * DAY, [-5, 50], [-4, 52], [-3, 49]],
      [
        [0, 0, 0],
        [0, 0, 0],
        [3, 0, 0],
      ],
    ],
    'counts running out once, however often it is seen spent': [
      [7 * DAY, [-40, 10], [-38, 0], [-20, 0, -37], [-2, 0, -19]],
      [
        [10, 0, 1],
        [0, 0, 0],
        [0, 0, 0],
      ],
    ],
    'spreads what went over days with no readings, as an estimate': [
      [7 * DAY, [-48, 90], [0, 50, -48]],
      [
        [0, 10, 0],
        [0, 20, 0],
        [0, 10, 0],
      ],
    ],
  };
  for (const [name, [input, expected]] of Object.entries(cases))
    it(name, () => assert.deepEqual(used(...input), expected));

  it('takes for a reset only a rise that can be one', () => {
    const today = (resetsIn, ...points) => {
      const { summary, legend } = dailyUseOf(
        week(points.at(-1)[1], resetsIn),
        pointsOf(...points),
        7,
        scene([]),
      );
      return [/You used (\S+) today/.exec(summary)?.[1], ...legend.map(({ label }) => label)].join(' ');
    };
    const cases = {
      'a correction within the cycle': [[72, [-3, 40], [-2, 70], [-1, 65]], '5%'],
      'the same, seen after a gap': [[72, [-6, 40], [-2, 70, -5], [-1, 65]], '5%'],
      'a waver near full': [[72, [-3, 92], [-2, 93], [-1, 92]], '1%'],
      'a small correction near full': [[72, [-3, 85], [-2, 91], [-1, 90]], '1%'],
      'one odd figure': [[72, [-3, 40], [-2, 100], [-1.9, 39]], '1%'],
      'one odd zero': [[72, [-3, 40], [-2, 0], [-1.9, 39]], '1%'],
      'a new cycle that began in a gap': [[164, [-6, 40], [-2, 70, -5], [-1, 65]], '35% Reset'],
      'an early reset that keeps its time': [[72, [-3, 40], [-2, 100], [-1, 95]], '5% Reset'],
    };
    for (const [name, [input, expected]] of Object.entries(cases))
      assert.equal(today(...input), expected, name);
  });

  it('still sees a reset once its points are thinned', () => {
    const points = pointsOf([-59.9, 5], [-59.8, 100], [-59.7, 90], [-59.6, 70]);
    const [day] = useByDay(thin(points, NOW), bounds, week(70));
    assert.deepEqual([thin(points, NOW).length, day.used, day.resets], [3, 30, 1]);
  });

  it('is put in a sentence, which claims nothing of the days before the first reading', () => {
    const summary = (...points) =>
      dailyUseOf(limit(0, { windowMinutes: WEEK_MINUTES }), pointsOf(...points), 7, scene([])).summary;
    assert.equal(
      summary([-200, 70], [-50, 21], [-1, 0]),
      'You used about 10% a day; the busiest was Wednesday, with 49%. It ran out once.',
    );
    assert.equal(
      summary([-26, 70], [-25, 60], [-1, 40]),
      'You used about 15% a day; the busiest was today, with 20%. It never ran out. The first reading was yesterday.',
    );
    assert.equal(summary([0, 70]), 'No use has been seen in this time. The first reading was today.');
  });
});
