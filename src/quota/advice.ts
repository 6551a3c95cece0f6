import type { GroupStatus } from './status';

export type Advice =
  | { kind: 'most-room'; group: GroupStatus; percent: number }
  | { kind: 'back-first'; group: GroupStatus; at: number };

/** What to use when `current` is low or spent. Only fresh readings count. */
export function adviceFor(current: GroupStatus, groups: GroupStatus[], lowPercent: number): Advice | null {
  const left = current.percent;
  if (left === null || left > lowPercent || current.account.stale) return null;
  const fresh = groups.filter((group) => !group.account.stale);

  const [roomiest] = fresh
    .flatMap((group) => (isUsable(group) && group.percent !== null ? { group, percent: group.percent } : []))
    .sort((a, b) => b.percent - a.percent);
  if (roomiest && roomiest.percent > left) return { kind: 'most-room', ...roomiest };

  const [backFirst] = fresh
    .flatMap((group) => {
      const at = group.state === 'exhausted' ? (group.binding?.limit.resetsAt ?? null) : null;
      return at === null ? [] : { group, at };
    })
    .sort((a, b) => a.at - b.at);
  return backFirst ? { kind: 'back-first', ...backFirst } : null;
}

/** Nothing in the group is spent, disabled or waiting to be checked. */
export function isUsable(group: GroupStatus): boolean {
  return (
    group.state === 'ok' && group.limits.every(({ state, checking }) => state !== 'blocked' && !checking)
  );
}
