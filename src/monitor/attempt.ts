import type { TokenKeeper } from '../auth/keeper';
import { withDeadline, type Clock } from '../platform/clock';
import { asQuotaError, OutOfReach, type QuotaError } from '../platform/errors';
import type { Driver, ReadContext, Source } from '../providers/provider';
import { trackDrains } from '../quota/cycle';
import type { Phrase } from '../quota/language';
import type { Reading } from '../quota/model';
import { SECOND } from '../quota/time';
import { accountKeyOf, EMPTY_RECORD, type SourceRecord } from '../store/records';
import type { Channel } from './channels';
import { backoffMs, freshFor, hasResetSince, searchesAfresh, shouldForce, type Attention } from './schedule';

const DEFAULT_DEADLINE = 30 * SECOND;
const MAX_STEPS = 30;

export interface Attempt {
  channel: Channel;
  source: Source;
  driver: Driver;
  before: SourceRecord;
  attention: Attention;
  /** The user asked, so a server's cache is skipped. */
  manual: boolean;
  clock: Clock;
  signal: AbortSignal;
  keeper?(): Promise<TokenKeeper>;
  linger: ReadContext['linger'];
}

/** Reads a source once and returns the record that follows. Only `OutOfReach` is thrown. */
export async function runAttempt(attempt: Attempt): Promise<SourceRecord> {
  const { source, before, clock } = attempt;
  const startedAt = clock.now();
  const force = attempt.manual || shouldForce(before, startedAt);
  const steps: Phrase[] = [];
  const tried = { attemptedAt: startedAt, revision: source.revision ?? null };
  try {
    const reading = await read(attempt, force, (step) => steps.length < MAX_STEPS && steps.push(step));
    return {
      ...succeeded(attempt, reading),
      ...tried,
      steps: [...steps],
      forcedAt: force ? startedAt : before.forcedAt,
      followedReset: hasResetSince(before, before.attemptedAt, startedAt),
    };
  } catch (error) {
    if (error instanceof OutOfReach) throw error;
    return { ...failed(attempt, asQuotaError(error)), ...tried, steps: [...steps] };
  }
}

function read(attempt: Attempt, force: boolean, note: ReadContext['note']): Promise<Reading> {
  const { channel, source, driver } = attempt;
  return withDeadline(source.deadlineMs ?? DEFAULT_DEADLINE, attempt.signal, (signal) => {
    if (!driver.read) throw new Error(`${channel.key} cannot be polled`);
    return driver.read({
      now: attempt.clock.now(),
      signal,
      force,
      previous: attempt.before.reading,
      connection: channel.connection,
      note,
      linger: attempt.linger,
      authorized: async (request) => {
        if (!attempt.keeper) throw new Error(`${channel.key} needs an editor's secrets`);
        return (await attempt.keeper()).authorized(channel.key, driver.origins ?? null, request);
      },
    });
  });
}

function succeeded({ channel, source, before, attention, clock }: Attempt, reading: Reading): SourceRecord {
  const now = clock.now();
  const accountKey = channel.connection?.accountKey ?? accountKeyOf(channel.provider.id, reading.account);
  return {
    ...EMPTY_RECORD,
    accountKey,
    reading,
    readAt: now,
    freshUntil: now + freshFor(source, attention),
    drainedAt: accountKey === before.accountKey ? trackDrains(before, reading, now) : {},
    failedAt: before.failedAt,
  };
}

function failed({ before, attention, clock }: Attempt, error: QuotaError): SourceRecord {
  const now = clock.now();
  const failures = searchesAfresh(before, attention) ? 1 : before.failures + 1;
  const { retryAfterMs, permanent = false } = error.handling;
  return {
    ...before,
    problem: error.toProblem(),
    failures,
    failedAt: now,
    retryAt: now + backoffMs(error.code, failures, before.reading !== null),
    holdUntil: retryAfterMs ? now + retryAfterMs : 0,
    paused: permanent,
  };
}
