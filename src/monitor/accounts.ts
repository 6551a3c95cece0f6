import { isLater, isSameCycle } from '../quota/cycle';
import { limitsOf, type Account, type Problem, type Reading } from '../quota/model';
import { CLOCK_TOLERANCE, MINUTE } from '../quota/time';
import { EMPTY_RECORD, type SourceRecord } from '../store/records';
import type { Store } from '../store/store';
import type { Channel } from './channels';

/** A source that failed takes its row back only after this long without failing, so the row does not flip. */
const STEADY_AFTER = 10 * MINUTE;

export interface Entry {
  channel: Channel;
  record: SourceRecord;
}

export function entriesOf(channels: Channel[], store: Store): Entry[] {
  const names = store.records.names();
  return channels.flatMap((channel) => {
    if (channel.source?.off) return [];
    const records = store.recordNamesOf(channel.key, names).flatMap((name) => store.records.read(name) ?? []);
    if (records.length > 0) return records.map((record) => ({ channel, record }));
    const message = channel.source?.awaiting;
    const problem: Problem | null = message ? { code: 'waiting', message, link: null } : null;
    return { channel, record: { ...EMPTY_RECORD, problem } };
  });
}

export function accountKeyOfEntry({ channel, record }: Entry): string {
  return channel.connection?.accountKey ?? record.accountKey ?? channel.key;
}

export function isFresh({ reading, readAt, freshUntil, problem }: SourceRecord, now: number): boolean {
  return (
    reading !== null && readAt !== null && !problem && now <= freshUntil && readAt <= now + CLOCK_TOLERANCE
  );
}

/** One row for each account, whichever sources know of it. */
export function accountsOf(entries: Entry[], now: number): Account[] {
  const byAccount = new Map<string, Entry[]>();
  for (const entry of entries) {
    const key = accountKeyOfEntry(entry);
    byAccount.set(key, [...(byAccount.get(key) ?? []), entry]);
  }
  const accounts = [...byAccount].flatMap(([key, sources]) => accountOf(key, sources, now) ?? []);
  return accounts.filter((account) => !isNoise(account, accounts));
}

/** The entry whose figures an account shows. */
export function leadingEntry(sources: Entry[], now: number): Entry | undefined {
  const fresh = sources.filter(({ record }) => isFresh(record, now));
  const isSteady = ({ record }: Entry): boolean => Math.abs(now - (record.failedAt ?? 0)) >= STEADY_AFTER;
  const failedLongestAgo = fresh.toSorted((a, b) => (a.record.failedAt ?? 0) - (b.record.failedAt ?? 0));
  const polled = fresh.find(isSteady) ?? failedLongestAgo[0];
  if (!polled) return sources.toSorted((a, b) => (b.record.readAt ?? 0) - (a.record.readAt ?? 0))[0];
  return (
    fresh.find((entry) => entry.channel.source?.awaiting && isAhead(entry.record, polled.record, now)) ??
    polled
  );
}

/** A feed hears of use before a polled cache does. It leads while it covers every limit and is behind on none. */
function isAhead(fed: SourceRecord, polled: SourceRecord, now: number): boolean {
  const fedLimits = limitsOf(fed.reading);
  const verdicts = limitsOf(polled.reading).map((limit) => {
    const twin = fedLimits.find(({ id }) => id === limit.id);
    if (!twin || isLater(limit, twin, now)) return 'behind';
    // A poll that finds a limit untouched after the feed spoke has seen an early reset.
    if (
      limit.remainingPercent === 100 &&
      twin.remainingPercent !== 100 &&
      polled.forcedAt > (fed.readAt ?? 0)
    )
      return 'behind';
    return isLater(twin, limit, now) || !isSameCycle(twin, limit) ? 'ahead' : 'level';
  });
  return verdicts.includes('ahead') && !verdicts.includes('behind');
}

function accountOf(key: string, sources: Entry[], now: number): Account | undefined {
  const leader = leadingEntry(sources, now);
  if (!leader) return undefined;
  const { channel, record } = leader;
  const fresh = isFresh(record, now);
  const named = sources.find((other) => other.record.reading && !other.channel.source?.awaiting)?.record
    .reading;
  const connection = sources.find((other) => other.channel.connection?.accountKey)?.channel.connection;
  return {
    key,
    provider: channel.provider.id,
    providerLabel: channel.provider.label,
    qualifiesGroups: channel.provider.qualifiesGroups ?? false,
    name: record.reading?.account ?? connection?.account ?? null,
    label: connection?.label ?? null,
    source: channel.sourceId,
    reading:
      record.reading && named && channel.source?.awaiting ? withNames(record.reading, named) : record.reading,
    readAt: record.readAt,
    stale: record.reading !== null && !fresh,
    problem: fresh ? null : (sources.find((other) => other.record.problem)?.record.problem ?? null),
    drainedAt: record.drainedAt,
  };
}

/** A feed has ids only; another source of the account knows the names that go with them. */
function withNames(fed: Reading, named: Reading): Reading {
  const rank = (id: string): number => named.groups.findIndex((group) => group.id === id) >>> 0;
  const groups = fed.groups.map((group) => {
    const twin = named.groups.find(({ id }) => id === group.id);
    return twin ? { ...group, label: twin.label, models: twin.models } : group;
  });
  return { ...fed, plan: fed.plan ?? named.plan, groups: groups.sort((a, b) => rank(a.id) - rank(b.id)) };
}

/** A tool that was never seen, or a second route to an account, is not worth a row beside real ones. */
function isNoise(account: Account, all: Account[]): boolean {
  if (account.reading) return false;
  const others = all.filter((other) => other !== account);
  if (account.problem?.code === 'not-running') return others.length > 0;
  return (
    account.problem?.code === 'waiting' &&
    others.some((other) => other.provider === account.provider && other.reading)
  );
}
