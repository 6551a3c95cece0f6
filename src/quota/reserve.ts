/** Which limits have come down to what the user keeps back, and for how long a lift lets them be used. */
import { hasReset, isSameCycle } from './cycle';
import type { Group, Limit, Reserve } from './model';
import { DAY } from './time';

/** The percentage that is kept of this group's limits. Coding does not draw on a side allowance, so that has none. */
export function keptOf(group: Group, reserve: Reserve | undefined): number | null {
  return !group.side && reserve ? reserve.percent : null;
}

/** Whether the last figure is at or under the reserve, lifted or not. */
export function isInReserve(limit: Limit, group: Group, kept: number, now: number): boolean {
  // Use that goes on past a barred limit is paid use, which every reserve stops.
  const left = limit.disabled && group.paidBy ? 0 : limit.remainingPercent;
  return left !== null && left <= kept && !hasReset(limit, now);
}

/** A lift is for one cycle, so it also ends when the vendor resets the limit early or the account changes. */
export function isLifted(limit: Limit, reserve: Reserve | undefined, now: number): boolean {
  const until = reserve?.lifts[limit.id] ?? 0;
  return until > now && isSameCycle(limit, { ...limit, resetsAt: until });
}

export function liftEndOf({ resetsAt }: Limit, now: number): number {
  return resetsAt ?? now + DAY;
}
