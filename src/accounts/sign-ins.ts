/** Follows a profile's changes of sign-in, since a process that is still running may have an earlier one. */
import { signedInAt } from '../profiles/profiles';
import type { SignIns } from '../store/sign-ins';
import { isSignedOut, type SourceState } from '../store/sources';
import type { Store } from '../store/store';
import type { Channel } from './channels';

const MAX_FORMER = 8;

/** The stored sign-ins, brought up to `state`, which an older release may have written since. */
export function signInsOf(channel: Channel, state: SourceState, store: Store, now: number): SignIns {
  const { last, former } = store.signIns.read(channel.stateName) ?? { last: null, former: [] };
  const [present = null] = isSignedOut(state.problem) ? [] : state.seen;
  const left = last !== null && last !== present && store.accounts.read(last, channel.sourceId);
  if (!left) return { last: present, former };
  // A file that was moved into place keeps an old time, and a sign-in in the system's keyring has none.
  const changedAt = signedInAt(channel.profile) ?? 0;
  const until = changedAt > left.reportedAt && changedAt <= now ? changedAt : left.reportedAt;
  return { last: present, former: [...former, { accountKey: left.accountKey, until }].slice(-MAX_FORMER) };
}

export function noteSignIn(channel: Channel, state: SourceState, store: Store, now: number): void {
  const signIns = signInsOf(channel, state, store, now);
  if (signIns.last !== (store.signIns.read(channel.stateName)?.last ?? null))
    store.signIns.write(channel.stateName, signIns);
}
