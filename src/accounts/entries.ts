import type { FedSource, Source, Uncollected } from '../providers/provider';
import type { Problem } from '../quota/model';
import { CLOCK_TOLERANCE, DAY } from '../quota/time';
import type { Sighting } from '../store/accounts';
import { NEVER_ASKED, type SourceState } from '../store/sources';
import type { Store } from '../store/store';
import type { Channel } from './channels';

const REMEMBERED_FOR = 30 * DAY;

/** What one channel knows of one account, or that it knows of none yet. */
export interface Entry {
  channel: Channel;
  state: SourceState;
  accountKey: string;
  label: string | null;
  sighting: Sighting | null;
  /** Who saw it last: this channel, the same source on another host, or neither any more. */
  seenBy: 'here' | 'elsewhere' | 'none';
  problem: Problem | null;
}

export function entriesOf(channels: Channel[], store: Store, now: number): Entry[] {
  const active = channels.filter(({ off }) => !off);
  const uncollected = new Map<Source | null, Uncollected>();
  for (const source of new Set(active.map((channel) => channel.source)))
    if (source?.kind === 'fed') uncollected.set(source, source.collect(store, now));
  const nameOf = ({ accountKey, source }: Sighting): string => `${accountKey}.${source}`;
  const latest = [...store.accounts.all(), ...[...uncollected.values()].flatMap((each) => each.sightings)];
  const sightings = new Map(latest.map((sighting) => [nameOf(sighting), sighting]));
  const bound = new Set(channels.map(({ accountKey, sourceId }) => `${accountKey ?? ''}.${sourceId}`));
  const unbound = [...sightings.values()].filter((sighting) => !bound.has(nameOf(sighting)));

  const all = active.flatMap((channel) => {
    const told = uncollected.get(channel.source);
    const state = told?.states.get(channel.stateName) ?? store.sources.read(channel.stateName) ?? NEVER_ASKED;
    const entry = (accountKey: string, sighting: Sighting | null, seenBy: Entry['seenBy']): Entry => ({
      channel,
      state,
      accountKey,
      label: channel.connection?.label ?? store.accounts.labelOf(accountKey),
      sighting,
      seenBy,
      problem:
        seenBy === 'here'
          ? (problemOf(channel, state, sighting) ?? (sighting && told?.problemWith(sighting)) ?? null)
          : null,
    });
    if (channel.accountKey)
      return entry(
        channel.accountKey,
        sightings.get(`${channel.accountKey}.${channel.sourceId}`) ?? null,
        'here',
      );

    const seenBy = witness(channel, state, store, now);
    const entries = sightingsOf(channel, unbound)
      .map((sighting) => entry(sighting.accountKey, sighting, seenBy(sighting)))
      .filter((each) => each.seenBy !== 'none' || now - (each.sighting?.readAt ?? 0) < REMEMBERED_FOR);
    return entries.some((each) => each.seenBy !== 'none')
      ? entries
      : [entry(channel.key, null, 'here'), ...entries];
  });
  return withoutDoubles(all);
}

/** Each of a tool's homes knows of all its accounts. One is "seen earlier" only if no home shows it, and then once. */
function withoutDoubles(entries: Entry[]): Entry[] {
  const listed = new Set(entries.flatMap(({ sighting, seenBy }) => (seenBy === 'none' ? [] : sighting)));
  return entries.filter(({ sighting, seenBy }) => {
    const isDouble = seenBy === 'none' && listed.has(sighting);
    listed.add(sighting);
    return !isDouble;
  });
}

/** Those of the channel's source, whichever login they came through. */
export function sightingsOf({ provider, sourceId }: Channel, sightings: Sighting[]): Sighting[] {
  return sightings.filter(
    (each) => each.source === sourceId && each.accountKey.startsWith(`${provider.id}.`),
  );
}

export function isFresh({ sighting, problem, seenBy }: Entry, now: number): boolean {
  return sighting !== null && !problem && seenBy !== 'none' && isRecent(sighting, now);
}

function isRecent({ readAt, freshUntil }: Sighting, now: number): boolean {
  return now <= freshUntil && readAt <= now + CLOCK_TOLERANCE;
}

function problemOf({ source }: Channel, state: SourceState, sighting: Sighting | null): Problem | null {
  if (sighting) return state.problem ?? state.missed[sighting.accountKey] ?? null;
  return source?.kind === 'fed' ? notHeardFrom(source) : state.problem;
}

export function notHeardFrom({ awaiting }: FedSource): Problem {
  return { code: 'waiting', message: awaiting, link: null };
}

/** Another host's account counts while it is fresh, or while that host has the last word. */
function witness(
  channel: Channel,
  state: SourceState,
  store: Store,
  now: number,
): (sighting: Sighting) => Entry['seenBy'] {
  const names = channel.stateName === channel.key ? [] : store.sources.names();
  const others = names
    .filter((name) => name !== channel.stateName && name.startsWith(`${channel.key}@`))
    .flatMap((name) => store.sources.read(name) ?? []);
  const latest = Math.max(...[state, ...others].map(({ attemptedAt }) => attemptedAt));
  return (sighting) => {
    const { accountKey, readAt } = sighting;
    const witnesses = others.filter(({ seen }) => seen.includes(accountKey));
    const isReadElsewhere = witnesses.length > 0 && isRecent(sighting, now);
    if (state.seen.includes(accountKey))
      return isReadElsewhere && readAt > state.attemptedAt + CLOCK_TOLERANCE ? 'elsewhere' : 'here';
    return isReadElsewhere || witnesses.some(({ attemptedAt }) => attemptedAt === latest)
      ? 'elsewhere'
      : 'none';
  };
}
