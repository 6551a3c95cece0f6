import type { Reached } from '../quota/hold';
import { liftEndOf } from '../quota/reserve';
import type { Store } from '../store/store';

/** Lets these limits be used until each resets. */
export function liftReserve(store: Store, key: string, reached: Reached[], now: number): Promise<void> {
  const added = reached.map(({ status: { limit } }) => [limit.id, liftEndOf(limit, now)] as const);
  return store.changeSetup(() => {
    const reserve = store.reserves.read(key);
    if (!reserve) return;
    const lifts = Object.fromEntries([
      ...Object.entries(reserve.lifts).filter(([, until]) => until > now),
      ...added,
    ]);
    if (!store.reserves.documents.write(key, { ...reserve, lifts })) throw store.unwritable();
  });
}
