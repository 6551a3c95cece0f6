/**
 * A tool reports some of an account's limits often, and its add-on is asked for all of them seldom. Together they are
 * one reading, in which each limit has its newest measurement, and one history.
 */
import { hasReset, isSameCycle } from '../quota/cycle';
import { isOtherPlan, NOTHING_LEFT_OUT, withLeftOut } from '../quota/left-out';
import { isLeftOut, limitsOf, type Credit, type Group, type Limit, type Reading } from '../quota/model';
import { DAY } from '../quota/time';
import type { StoredReading } from './accounts';
import type { History } from './history';

/** While the add-on fails, what only it has seen is shown as stale for this long. */
const KEPT_FOR = DAY;

export interface Measurement extends StoredReading {
  isFresh: boolean;
}

/** Null if only the newer one counts, since the older is of another account or is long out of date. */
export function joined(told: Measurement, asked: Measurement, now: number): StoredReading | null {
  const [newer, older] = told.readAt > asked.readAt ? [told, asked] : [asked, told];
  if (newer.readAt - older.readAt > KEPT_FOR || isOtherAccount(newer, older)) return null;
  const full = withLeftOut(asked.reading, asked.leftOut, now);
  const partial = told.reading;
  const [latest, earlier] = newer === asked ? [full, partial] : [partial, full];

  const aged = <Item extends Limit | Credit>(item: Item): Item =>
    older.isFresh ? item : { lastReportedAt: older.readAt, ...item };
  const newest = (limit: Limit): Limit[] => {
    const [late, early] = [twinIn(latest, limit), twinIn(earlier, limit)];
    if (!early || (late && !isLeftOut(late))) return [withoutRounding(late ?? limit, early)];
    // The add-on sees every limit, so an old one that it lacks has gone.
    const hasGone = !older.isFresh && (older === told || hasReset(early, now));
    return hasGone ? [] : [{ ...aged(early), readAt: older.readAt }];
  };

  const groups = united(full.groups, partial.groups)
    .map((group) => ({ ...group, limits: group.limits.flatMap(newest) }))
    .filter(({ limits }) => limits.length > 0);
  const credits = newer === asked ? full.credits : full.credits.map(aged);
  const drains = [told, asked].flatMap(({ drainedAt }) => Object.entries(drainedAt));
  return {
    ...newer,
    reading: { ...full, account: full.account ?? partial.account, groups, credits },
    leftOut: NOTHING_LEFT_OUT,
    drainedAt: Object.fromEntries(drains.sort(([, a], [, b]) => a - b)),
  };
}

/** Records one route's new figures, where each follows on from whichever route measured that limit last. */
export function recordJoined(
  history: History,
  before: StoredReading | null,
  after: StoredReading,
  other: StoredReading | null,
): void {
  if (!other || other.readAt > after.readAt || isOtherAccount(after, other))
    return history.record(before, after);
  const part = (isShared: boolean): StoredReading => {
    const groups = after.reading.groups.map((group) => ({
      ...group,
      limits: group.limits
        .filter((limit) => (twinIn(other.reading, limit) !== undefined) === isShared)
        .map((limit) => withoutRounding(limit, twinIn(other.reading, limit))),
    }));
    return { ...after, reading: { ...after.reading, groups } };
  };
  history.record(before && before.readAt > other.readAt ? before : other, part(true));
  history.record(before, part(false));
}

function twinIn(reading: Reading, { id }: Limit): Limit | undefined {
  return limitsOf(reading).find((each) => each.id === id);
}

/** The tool names no account, but another one's cycles end at other times, or it has other limits altogether. */
function isOtherAccount(newer: StoredReading, older: StoredReading): boolean {
  const running = ({ reading }: StoredReading): Limit[] =>
    limitsOf(reading).filter((limit) => limit.resetsAt !== null && !hasReset(limit, newer.readAt));
  const agreements = running(newer).flatMap((limit) =>
    running(older).flatMap((twin) => (twin.id === limit.id ? isSameCycle(limit, twin) : [])),
  );
  return agreements.length > 0 ? !agreements.includes(true) : isOtherPlan(newer.reading, older.reading);
}

/** One route gives whole percents and the other tenths. A rise of less than one is only that, and no refill. */
function withoutRounding(limit: Limit, earlier: Limit | undefined): Limit {
  const [left, before] = [limit.remainingPercent ?? NaN, earlier?.remainingPercent ?? NaN];
  const isRounding =
    earlier && isSameCycle(limit, earlier) && before > 0 && left > before && left - before < 1;
  return isRounding ? { ...limit, remainingPercent: before } : limit;
}

/** The first groups, with the limits and groups that only the second have. */
function united(first: Group[], second: Group[]): Group[] {
  const known = new Set(first.flatMap(({ limits }) => limits.map(({ id }) => id)));
  const groups = new Map(first.map((group) => [group.id, group]));
  for (const group of second) {
    const twin = groups.get(group.id) ?? { ...group, limits: [] };
    groups.set(group.id, {
      ...twin,
      limits: [...twin.limits, ...group.limits.filter(({ id }) => !known.has(id))],
    });
  }
  return [...groups.values()];
}
