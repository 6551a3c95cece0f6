import { runsOf, type Point, type Run } from '../quota/history';
import { t } from '../quota/language';
import type { LimitStatus } from '../quota/status';
import { DAY, MINUTE } from '../quota/time';
import { paceText } from './figures';
import { formatPercent } from './format';
import type { Chart, Position } from './panel-model';
import type { Scene } from './scene';

/** More points than this across a chart would not be told apart. */
const COLUMNS = 200;

export interface ChartInput {
  status: LimitStatus;
  points: Point[];
  readAt: number;
  scene: Scene;
}

/** The current window's burn-down and, where there is room, the last 7 and 30 days. */
export function chartsOf(input: ChartInput, withLongRanges: boolean): Chart[] {
  const { now } = input.scene;
  const past = (days: number, title: string): Chart => chartOf(input, title, now - days * DAY, now);
  const current = burnDown(input) ?? past(1, t('Last 24 hours'));
  return withLongRanges
    ? [current, past(7, t('Last {0} days', 7)), past(30, t('Last {0} days', 30))]
    : [current];
}

function burnDown(input: ChartInput): Chart | null {
  const { limit, pace, percent, checking } = input.status;
  if (limit.windowMinutes === null || limit.resetsAt === null || percent === null || checking) return null;
  const end = limit.resetsAt;
  const start = Math.min(end - limit.windowMinutes * MINUTE, input.readAt);
  const x = (time: number): number => ((time - start) / (end - start)) * 100;

  // What the window before ended on is no part of this one.
  const points = input.points.filter(({ at }) => at >= start);
  const chart = chartOf({ ...input, points }, t('This window'), start, end);
  const here: Position = [x(input.readAt), percent];
  const atReset: Position = [100, Math.max(0, 100 - ((100 - percent) * 100) / here[0])];
  return {
    ...chart,
    summary: [chart.summary, pace && `${paceText(input.status, input.scene)}.`].filter(Boolean).join(' '),
    evenPace: [
      [0, 100],
      [100, 0],
    ],
    projection: pace && [here, pace.runsOutAt === null ? atReset : [x(pace.runsOutAt), 0]],
  };
}

function chartOf(
  { status, points, readAt, scene }: ChartInput,
  title: string,
  from: number,
  to: number,
): Chart {
  const moment = (time: number): string => scene.locale.moment(time, scene.now);
  const current = status.limit.remainingPercent;
  // The reading on show belongs on the chart even when history has not got it.
  const isRecorded =
    current === null ||
    Math.abs((points.findLast(({ at }) => at <= readAt)?.percent ?? Infinity) - current) < 0.1;
  const known = isRecorded
    ? points
    : [...points.filter(({ at }) => at < readAt), { at: readAt, percent: current, gapFrom: 0 }];
  const runs = runsOf(known, from, readAt);
  return {
    title,
    summary: summaryOf(runs, moment),
    from: moment(from),
    to: moment(to),
    runs: runs.map((run) =>
      sparse(run, (to - from) / COLUMNS).map(({ at, percent }) => ({
        position: [((at - from) / (to - from)) * 100, percent],
        label: `${moment(at)} · ${t('{0} left', formatPercent(percent))}`,
      })),
    ),
    evenPace: null,
    projection: null,
  };
}

/** Keeps a run's first point, each column's last, and the low point before each rise. */
function sparse(run: Run, columnMs: number): Run {
  const columnOf = (time: number): number => Math.floor(time / columnMs);
  return run.filter(({ at, percent }, index) => {
    const next = run[index + 1];
    return index === 0 || !next || next.percent > percent || columnOf(next.at) !== columnOf(at);
  });
}

function summaryOf(runs: Run[], moment: (time: number) => string): string {
  const all = runs.flat();
  const [first, last] = [all[0], all.at(-1)];
  if (!first || !last) return t('No readings in this time.');
  if (last.at - first.at < MINUTE) return t('One reading so far: {0} left.', formatPercent(last.percent));
  const lowest = all.reduce((least, { percent }) => Math.min(least, percent), 100);
  const course = t(
    'From {0} ({1}) to {2} ({3}); lowest {4}.',
    formatPercent(first.percent),
    moment(first.at),
    formatPercent(last.percent),
    moment(last.at),
    formatPercent(lowest),
  );
  return runs.length > 1 ? `${course} ${t('Gaps with no readings: {0}.', runs.length - 1)}` : course;
}
