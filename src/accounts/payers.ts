/** Which account pays for a profile's request. After a change of sign-in, that may not be the one that was read last. */
import { signedInAt } from '../profiles/profiles';
import type { Account, Reading } from '../quota/model';
import { headroomOf, standingsIn } from '../quota/reserve';
import type { Request } from '../reserve/gate';
import { isSignedOut, NEVER_ASKED } from '../store/sources';
import type { Store } from '../store/store';
import type { Channel } from './channels';
import type { Entry } from './entries';
import { accountsOf } from './merge';
import { signInsOf } from './sign-ins';

export interface Payer {
  account: Account;
  /**
   * - `present`: it is signed in.
   * - `unsure`: the sign-in has changed since its figures were measured, perhaps only by a renewal.
   * - `former`: it was signed in before, and a process from that time still uses it.
   */
  standing: 'present' | 'unsure' | 'former';
  /** A process that started before this time has this account, unless it has one from earlier still. */
  until: number;
}

/** Whether the stored figures of a polled profile's account are more than `points` above its reserve, and no former one's are at it. */
export function hasRoomOver(points: number, channel: Channel, store: Store, now: number): boolean {
  const { key, stateName, sourceId } = channel;
  const reserve = store.reserves.read(key) ?? undefined;
  const state = store.sources.read(stateName) ?? NEVER_ASKED;
  const [{ seen }, { former }] = [state, signInsOf(channel, state, store, now)];
  const readingOf = (accountKey: string): Reading | null =>
    store.accounts.read(accountKey, sourceId)?.reading ?? null;
  const all = [...seen, ...former.flatMap(({ accountKey }) => accountKey ?? [])].map(readingOf);
  return (
    seen.every((accountKey) => headroomOf(readingOf(accountKey), reserve, now) > points) &&
    !all.some((reading) => standingsIn(reading, reserve, now).includes('reached'))
  );
}

/** The account that was read last, and then the profile's earlier sign-ins, oldest first. `entries` are the reserve's. */
export function candidatesIn(entries: Entry[], store: Store, now: number): Payer[] {
  const [own] = entries;
  const [account] = accountsOf(entries, now);
  if (!own || !account) return [];
  const changedAt = unreadChangeOf(own, account, store, now);
  const last: Payer =
    changedAt === null
      ? { account, standing: 'present', until: Infinity }
      : { account, standing: 'unsure', until: changedAt };

  const signIns = signInsOf(own.channel, own.state, store, now);
  const earlier = signIns.former.flatMap(({ accountKey, until }): Payer[] => {
    if (accountKey === null) return [];
    if (accountKey === account.key && !isSignedOut(own.state.problem))
      return [{ account, standing: 'present', until }];
    const stored = store.accounts.read(accountKey, own.channel.sourceId);
    const former = stored ? accountsOf([{ ...own, accountKey, stored, problem: null }], now) : [];
    return former.map((each) => ({ account: each, standing: 'former', until }));
  });
  return [last, ...earlier];
}

/** When the sign-in changed, if that was after the account's figures were measured. */
function unreadChangeOf(
  { channel, state }: Entry,
  { readAt }: Account,
  store: Store,
  now: number,
): number | null {
  const fileAt = signedInAt(channel.profile);
  if (!channel.feed) return state.signedInAt === fileAt ? null : (fileAt ?? 0);
  const changes = [fileAt, store.reserves.signInChangedAt(channel.key)];
  return changes.find((at) => at !== null && at > (readAt ?? Infinity) && at <= now) ?? null;
}

/** Those of `candidatesIn` that may pay for this request. */
export async function payersAmong([last, ...earlier]: Payer[], request: Request): Promise<Payer[]> {
  if (!last) return [];
  if (!request.origin || (earlier.length === 0 && last.standing === 'present')) return [last];
  const { processAt, conversationAt } = await request.origin();
  const kept = earlier.find(({ until }) => processAt < until);
  if (!kept) return [processAt < last.until ? { ...last, standing: 'present' } : last];
  // The user may have signed in anew within that process, which nothing shows. So a newer conversation heeds both.
  return conversationAt < kept.until ? [kept] : [kept, last];
}
