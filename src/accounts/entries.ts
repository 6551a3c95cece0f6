import { collect } from '../feed/ingest';
import { awaited, brokenLinkOf, unconnected, type BrokenLink } from '../feed/links';
import { Profiles } from '../feed/profiles';
import type { Problem, Reserve } from '../quota/model';
import { CLOCK_TOLERANCE, DAY } from '../quota/time';
import { accountKeyOf, type StoredReading } from '../store/accounts';
import { NEVER_ASKED, type SourceState } from '../store/sources';
import type { Store } from '../store/store';
import type { Channel } from './channels';
import { reserveOf } from './reserves';

const REMEMBERED_FOR = 30 * DAY;

/** What one channel knows of one account, or that it knows of none yet. */
export interface Entry {
  channel: Channel;
  state: SourceState;
  accountKey: string;
  label: string | null;
  stored: StoredReading | null;
  /** Whether the account was in the last read of this channel, of the same source on another host, or of neither. */
  seenBy: 'here' | 'elsewhere' | 'none';
  problem: Problem | null;
  reserve: Reserve | null;
}

export function entriesOf(channels: Channel[], store: Store, now: number): Entry[] {
  const active = channels.filter(({ off }) => !off);
  const feeds = new Set(active.flatMap(({ feed }) => feed ?? []));
  const uncollected = new Map([...feeds].map((feed) => [feed, collect(feed, store, now)]));
  const nameOf = ({ accountKey, source }: StoredReading): string => `${accountKey}.${source}`;
  const latest = [
    ...store.accounts.all(),
    ...[...uncollected.values()].flatMap((each) => [...each.readings.values()]),
  ];
  const readings = new Map(latest.map((stored) => [nameOf(stored), stored]));
  const bound = new Set(channels.map(({ accountKey, sourceId }) => `${accountKey ?? ''}.${sourceId}`));
  const unbound = [...readings.values()].filter((stored) => !bound.has(nameOf(stored)));

  const all = active.flatMap((channel) => {
    const told = channel.feed && uncollected.get(channel.feed);
    const state = told?.states.get(channel.stateName) ?? store.sources.read(channel.stateName) ?? NEVER_ASKED;
    const link = brokenLinkIn(channel, store);
    const entry = (accountKey: string, stored: StoredReading | null, seenBy: Entry['seenBy']): Entry => ({
      channel,
      state,
      accountKey,
      label: channel.connection?.label ?? store.accounts.labelOf(accountKey),
      stored,
      seenBy,
      problem:
        seenBy === 'here'
          ? (feedProblemOf(channel, link, stored, store, now) ??
            problemOf(state, stored) ??
            (stored && told?.problemWith(stored)) ??
            null)
          : null,
      reserve: seenBy === 'here' ? reserveOf(channel, link, store) : null,
    });
    if (channel.accountKey)
      return entry(
        channel.accountKey,
        readings.get(`${channel.accountKey}.${channel.sourceId}`) ?? null,
        'here',
      );

    const seenBy = seenByOf(channel, state, store, now);
    const entries = storedBy(channel, unbound)
      .map((stored) => entry(stored.accountKey, stored, seenBy(stored)))
      .filter((each) => each.seenBy !== 'none' || now - (each.stored?.readAt ?? 0) < REMEMBERED_FOR);
    return entries.some((each) => each.seenBy !== 'none')
      ? entries
      : [entry(keyBeforeReading(channel), null, 'here'), ...entries];
  });
  return withoutDoubles(all);
}

/** A connected profile is an account even before it reports. For any other channel, no account is known until then. */
function keyBeforeReading({ key, feed, connection }: Channel): string {
  return feed?.profileVariable && connection ? accountKeyOf(feed.provider, null) : key;
}

/** Every home's channel lists all of the tool's stored accounts. One that no home shows any more is kept only once. */
function withoutDoubles(entries: Entry[]): Entry[] {
  const listed = new Set(entries.flatMap(({ stored, seenBy }) => (seenBy === 'none' ? [] : stored)));
  return entries.filter(({ stored, seenBy }) => {
    const isDouble = seenBy === 'none' && listed.has(stored);
    listed.add(stored);
    return !isDouble;
  });
}

/** The readings from the channel's source, whichever login they came through. */
export function storedBy({ provider, sourceId }: Channel, readings: StoredReading[]): StoredReading[] {
  return readings.filter((each) => each.source === sourceId && each.accountKey.startsWith(`${provider.id}.`));
}

/** Those of the account that this reserve is kept for, without another home's that is signed in to it too. */
export function entriesUnder(reserveKey: string, entries: Entry[]): Entry[] {
  const own = entries.filter(({ reserve }) => reserve?.key === reserveKey);
  const isAddOn = ({ channel, accountKey }: Entry): boolean =>
    channel.source?.addsTo !== undefined && own.some((each) => each.accountKey === accountKey);
  return [...own, ...entries.filter(isAddOn)];
}

export function isFresh({ stored, problem, seenBy }: Entry, now: number): boolean {
  return stored !== null && !problem && seenBy !== 'none' && isRecent(stored, now);
}

function isRecent({ readAt, freshUntil }: StoredReading, now: number): boolean {
  return now <= freshUntil && readAt <= now + CLOCK_TOLERANCE;
}

function problemOf(state: SourceState, stored: StoredReading | null): Problem | null {
  return state.problem ?? (stored && state.missed[stored.accountKey]) ?? null;
}

function brokenLinkIn({ feed, connection }: Channel, store: Store): BrokenLink | null {
  if (!feed || !connection) return null;
  const profiles = new Profiles(feed, store);
  return brokenLinkOf(profiles, profiles.of(connection));
}

/** Why a tool that reports by itself is silent. */
function feedProblemOf(
  { feed, connection }: Channel,
  link: BrokenLink | null,
  stored: StoredReading | null,
  store: Store,
  now: number,
): Problem | null {
  if (!feed) return null;
  const profiles = new Profiles(feed, store);
  if (!connection) return stored ? null : unconnected(profiles);
  if (!stored) return link?.problem ?? awaited(feed);
  // Figures can come all the same: from a conversation that was already open, or a script of the user's.
  const stillComes = link && stored.readAt > link.since && isRecent(stored, now);
  const isOtherProfile = feed.profileVariable && stored.accountKey !== profiles.of(connection).accountKey;
  return stillComes || isOtherProfile ? null : (link?.problem ?? null);
}

/**
 * An account that another host read stays current while its reading is fresh, or while that host was the last to read.
 */
function seenByOf(
  channel: Channel,
  state: SourceState,
  store: Store,
  now: number,
): (stored: StoredReading) => Entry['seenBy'] {
  const names = channel.stateName === channel.key ? [] : store.sources.names();
  const others = names
    .filter((name) => name !== channel.stateName && name.startsWith(`${channel.key}@`))
    .flatMap((name) => store.sources.read(name) ?? []);
  const latest = Math.max(...[state, ...others].map(({ attemptedAt }) => attemptedAt));
  return (stored) => {
    const { accountKey, readAt } = stored;
    const hostsThatSaw = others.filter(({ seen }) => seen.includes(accountKey));
    const isReadElsewhere = hostsThatSaw.length > 0 && isRecent(stored, now);
    if (state.seen.includes(accountKey))
      return isReadElsewhere && readAt > state.attemptedAt + CLOCK_TOLERANCE ? 'elsewhere' : 'here';
    return isReadElsewhere || hostsThatSaw.some(({ attemptedAt }) => attemptedAt === latest)
      ? 'elsewhere'
      : 'none';
  };
}
