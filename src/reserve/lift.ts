import type { Reached } from '../quota/hold';
import { liftEndOf } from '../quota/reserve';
import type { Store } from '../store/store';

/** Lets these limits be used until each resets. */
export function liftReserve(store: Store, key: string, reached: Reached[], now: number): void {
  const added = reached.map(({ status: { limit } }) => [limit.id, liftEndOf(limit, now)] as const);
  const isSaved = store.reserves.update(key, ({ lifts }) => ({
    lifts: Object.fromEntries([...Object.entries(lifts).filter(([, until]) => until > now), ...added]),
  }));
  if (!isSaved) throw store.unwritable();
}
