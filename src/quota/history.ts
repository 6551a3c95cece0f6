import { DAY, HOUR, MINUTE } from './time';

export const HISTORY_SPAN = 90 * DAY;

/** A figure holds from its point until the next one, unless that one ends a gap. */
export interface Point {
  at: number;
  percent: number;
  /** Set when no reading was taken between that time and this point. */
  gapFrom: number | null;
}

/** A stretch with readings throughout. */
export type Run = { at: number; percent: number }[];

function resolutionAt(age: number): number {
  if (age <= DAY) return MINUTE;
  return age <= 7 * DAY ? 30 * MINUTE : 4 * HOUR;
}

/** Keeps each time slot's lowest and last point. `coarseness` widens the slots. */
export function thin(points: Point[], now: number, coarseness = 1): Point[] {
  const slots = new Map<string, Point[]>();
  for (const point of points.filter(({ at }) => now - at <= HISTORY_SPAN)) {
    const width = resolutionAt(now - point.at) * coarseness;
    const name = `${width}:${Math.floor(point.at / width)}`;
    const slot = slots.get(name);
    if (slot) slot.push(point);
    else slots.set(name, [point]);
  }
  return [...slots.values()].flatMap((slot) => {
    const lowest = slot.reduce((least, point) => (point.percent <= least.percent ? point : least));
    // Only the first point can end a gap that is wider than the slot.
    return slot.filter(
      (point, index) =>
        point === lowest || index === slot.length - 1 || (index === 0 && point.gapFrom !== null),
    );
  });
}

/** Splits points at their gaps and cuts them to begin at `from`. The last figure held until `seenUntil`. */
export function runsOf(points: Point[], from: number, seenUntil: number): Run[] {
  const runs: Run[] = [];
  let run: Run = [];
  const endRun = (until: number): void => {
    const last = run.at(-1);
    if (last && until > last.at) run.push({ at: until, percent: last.percent });
    runs.push(run);
    run = [];
  };
  for (const { at, percent, gapFrom } of points.filter((point) => point.at <= seenUntil)) {
    if (gapFrom !== null) endRun(Math.min(gapFrom, at));
    run.push({ at, percent });
  }
  endRun(seenUntil);

  return runs.flatMap((whole) => {
    const inside = whole.filter(({ at }) => at >= from);
    const carried = whole.findLast(({ at }) => at < from);
    if (inside.length === 0) return [];
    return [carried ? [{ at: from, percent: carried.percent }, ...inside] : inside];
  });
}
