/** Which limit stops the user first. The status item, the banner and the charts all go by this one order. */
import type { Limit } from './model';
import type { Pace } from './pace';
import type { Kept } from './reserve';
import { HOUR } from './time';

export interface Thresholds {
  warningPercent: number;
  errorPercent: number;
}

export const USUAL_THRESHOLDS: Thresholds = { warningPercent: 20, errorPercent: 5 };

/** With more than this left above any reserve, a forecast is too early to warn of. */
const WARNS_FROM_PERCENT = 50;
/** A limit that ends within this time would cut off the work at hand. */
const IMMINENT = 5 * HOUR;

/** The most urgent first. A forecast is only a window's average, so alone it does not beat a figure that is nearly gone. */
const STAGES = [
  'stopped',
  'spent',
  'low-and-ends-soon',
  'nearly-gone',
  'ends-soon',
  'low',
  'ends',
  'has-room',
  'no-percent',
  'no-figure',
  'disabled',
] as const;

export interface Urgency {
  stage: (typeof STAGES)[number];
  endsAt?: number | null;
  percent?: number;
}

/** When a limit will run out or reach its reserve, once little enough is left for that forecast to be a warning. */
export function forecastEndOf(percent: number | null, pace: Pace | null, kept: Kept | null): number | null {
  const isNear = percent !== null && percent - (kept?.unlifted ?? 0) <= WARNS_FROM_PERCENT;
  return isNear ? (pace?.reachesReserveAt ?? pace?.runsOutAt ?? null) : null;
}

/** Goes by the last known figure, so that a looser limit does not take the place of one that has just reset. */
export function urgencyOf(limit: Limit, endsAt: number | null, thresholds: Thresholds, now: number): Urgency {
  const { remainingPercent: percent, soft, amount, disabled } = limit;
  if (percent === null)
    return {
      stage: disabled ? 'disabled' : (amount?.remaining ?? null) === null ? 'no-figure' : 'no-percent',
    };
  // Once a soft limit is spent, what stops the user is the next one.
  if (soft && percent === 0) return { stage: 'has-room', percent: 101 };
  const isLow = percent <= Math.max(thresholds.warningPercent, thresholds.errorPercent);
  const endsSoon = endsAt !== null && !soft && endsAt - now <= IMMINENT;
  if (isLow && endsSoon) return { stage: 'low-and-ends-soon', endsAt, percent };
  if (percent <= thresholds.errorPercent && !soft) return { stage: 'nearly-gone', percent };
  if (endsSoon) return { stage: 'ends-soon', endsAt, percent };
  if (isLow) return { stage: 'low', percent };
  return { stage: endsAt === null ? 'has-room' : 'ends', endsAt, percent };
}

export function byUrgency(a: Urgency, b: Urgency): number {
  return (
    STAGES.indexOf(a.stage) - STAGES.indexOf(b.stage) ||
    (a.endsAt ?? 0) - (b.endsAt ?? 0) ||
    (a.percent ?? 0) - (b.percent ?? 0)
  );
}
