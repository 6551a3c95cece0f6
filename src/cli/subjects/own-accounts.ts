/** A script is answered for the accounts that the tools would use if they were started from its shell. */
import { isFresh, type Entry } from '../../accounts/entries';
import { accountsOf } from '../../accounts/merge';
import { Profiles, type Profile } from '../../feed/profiles';
import { nameOfFolder } from '../../platform/paths';
import { FED_SOURCES } from '../../providers';
import { phrase } from '../../quota/language';
import type { Account, Problem } from '../../quota/model';
import type { Store } from '../../store/store';
import { unreadAccount } from './unread-account';

/** One provider's entries that count for this shell, or the reason why none does. */
type Own = Entry[] | Problem;

export function ownAccounts(entries: Entry[], store: Store, now: number): Account[] {
  const current = entries.filter(({ seenBy }) => seenBy !== 'none');
  const providers = new Map(current.map(({ channel: { provider } }) => [provider.id, provider]));
  const [kept, missing]: [Entry[], Account[]] = [[], []];
  for (const provider of providers.values()) {
    const its = current.filter(({ channel }) => channel.provider.id === provider.id);
    const own = byKey(its) ?? byHome(its) ?? byProfile(its, store) ?? bySignIn(its, now);
    if (Array.isArray(own)) kept.push(...own);
    else missing.push(unreadAccount(provider, its[0]?.channel.sourceId ?? '', own));
  }
  return [...accountsOf(kept, now), ...missing];
}

/** A key in the environment says which account is meant. */
function byKey(entries: Entry[]): Own | null {
  const given = entries.find(({ channel }) => channel.givenKey);
  return given ? entries.filter(({ accountKey }) => accountKey === given.accountKey) : null;
}

function byHome(entries: Entry[]): Own | null {
  const [first] = entries;
  const homes = first?.channel.source?.homes;
  if (!homes) return null;
  const own = entries.filter(({ channel }) => channel.home?.isOwn);
  return own.length > 0 ? own : notConnected(homes.own(), first.channel.provider.id);
}

function byProfile(entries: Entry[], store: Store): Own | null {
  const provider = entries[0]?.channel.provider.id ?? '';
  const profile = ownProfileOf(provider, store);
  if (!profile) return null;
  const own = entries.filter((entry) => entry.accountKey === profile.accountKey);
  return own.length > 0 ? own : notConnected(profile.folder, provider);
}

/** The profile that the provider's tool would use in this shell. Null for a tool without profiles. */
export function ownProfileOf(provider: string, store: Store): Profile | null {
  const source = FED_SOURCES.find(({ feed }) => feed.provider === provider && feed.profileVariable);
  return source ? new Profiles(source.feed, store).own() : null;
}

/** Where a source shows which account the tool is signed in to, only that one counts, and not our logins to others. */
function bySignIn(entries: Entry[], now: number): Own {
  const following = entries.filter(
    ({ channel, seenBy, stored }) => !channel.accountKey && seenBy === 'here' && stored,
  );
  const readAt = ({ stored }: Entry): number => stored?.readAt ?? 0;
  // A tool that reports by itself never says that an account was left. It only stops reporting on it.
  const wasLeft = (entry: Entry): boolean =>
    entry.channel.feed !== null &&
    following.some(
      (other) =>
        other.accountKey !== entry.accountKey &&
        readAt(other) > readAt(entry) &&
        (other.channel === entry.channel || !isFresh(entry, now)),
    );
  const inUse = following.filter((entry) => !wasLeft(entry));
  if (!inUse.some((entry) => isFresh(entry, now))) return entries.filter((entry) => !wasLeft(entry));
  return entries.filter(({ accountKey }) => inUse.some((each) => each.accountKey === accountKey));
}

function notConnected(folder: string, name: string): Problem {
  const message = phrase(
    'This shell would use {0}, which is not connected. Run: quota-glance connect {1}',
    nameOfFolder(folder),
    name,
  );
  return { code: 'login-required', message, link: null };
}
