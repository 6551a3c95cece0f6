/** Reads where an account's quota went. It writes nothing. */
import type { Entry } from '../accounts/entries';
import type { Account } from '../quota/model';
import type { RecordedRequest } from '../quota/requests';
import { spendingOf, type Records, type Spending, type SpendingOptions } from '../quota/spending';
import { CLOCK_TOLERANCE } from '../quota/time';
import { Chunks } from '../store/chunks';
import { providerOf } from '../store/keys';
import type { Store } from '../store/store';

export function readSpending(
  account: Account,
  entries: Entry[],
  store: Store,
  options: SpendingOptions,
): Spending {
  const { recordings, history } = store;
  const present = entries.flatMap(
    ({ accountKey, recorded }) => (accountKey === account.key && recorded?.profile.key) || [],
  );
  // An account can have been signed in to any of its tool's profiles.
  const profileKeys = profilesWithRequests(account, store);
  const isOwn = ({ accountKey, at }: RecordedRequest, profileKey: string): boolean =>
    (accountKey === null ? present.includes(profileKey) : accountKey === account.key) &&
    at <= options.now + CLOCK_TOLERANCE;
  const records: Records = {
    historyOf: (group, limit) => history.pointsOf(account.key, group, limit),
    requestsFrom: (time) => new Chunks(recordings).requestsFrom(time, profileKeys, isOwn),
  };
  return spendingOf(account, records, options);
}

export function profilesWithRequests({ provider }: Account, { recordings }: Store): string[] {
  return [...new Set(recordings.chunks().map(({ profileKey }) => profileKey))].filter(
    (key) => providerOf(key) === provider,
  );
}
