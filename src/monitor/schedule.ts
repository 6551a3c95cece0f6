import type { Source } from '../providers/provider';
import { limitsOf, type ProblemCode } from '../quota/model';
import { CLOCK_TOLERANCE, MINUTE, SECOND } from '../quota/time';
import type { SourceRecord } from '../store/records';

const AFTER_RESET = 2 * SECOND;
const FORCE_EVERY = 5 * MINUTE;
const IDLE_INTERVAL = 5 * MINUTE;
const MAX_BACKOFF = 10 * MINUTE;
/** For a tool that ran before and so probably will again, and for a user who comes back to a failure. */
const SHORT_BACKOFF = 2 * MINUTE;
const FIRST_SEARCH_DELAY = 5 * SECOND;
const FIRST_RETRY_DELAY = 15 * SECOND;

/** A local tool that is away. Looking for it again troubles no server. */
const ABSENT: ProblemCode[] = ['not-running', 'not-ready', 'unreadable'];

/** The one window's side of when a source is due; the record is everyone's. */
export interface Attention {
  intervalMs: number;
  active: boolean;
  openedAt: number;
  returnedAt: number;
}

type Timing = Pick<Source, 'minIntervalMs' | 'revision'>;

function intervalsOf(source: Timing, attention: Attention): { active: number; idle: number } {
  const active = Math.max(attention.intervalMs, source.minIntervalMs ?? 0);
  return { active, idle: Math.max(IDLE_INTERVAL, 2 * active) };
}

/** A reading stays fresh through one missed idle read. */
export function freshFor(source: Timing, attention: Attention): number {
  return 2 * intervalsOf(source, attention).idle + MINUTE;
}

export function dueAt(record: SourceRecord, source: Timing, attention: Attention, now: number): number {
  if (isHeld(record, now)) return record.problem?.code === 'suspended' ? Infinity : record.holdUntil;
  if (record.revision !== (source.revision ?? null)) return now;
  if (record.paused) return Infinity;
  if (predatesClockChange(record, now) || (!record.reading && !record.problem)) return now;

  const interval = intervalsOf(source, attention);
  const earliest = attention.active ? 0 : record.attemptedAt + interval.idle;
  if (record.problem) {
    const cameBack = attention.returnedAt - record.attemptedAt > Math.max(SHORT_BACKOFF, interval.active);
    return cameBack || searchesAfresh(record, attention) ? now : Math.max(record.retryAt, earliest);
  }

  const regular = Math.max(record.attemptedAt + interval.active, earliest);
  // Not twice in a row, or a reset that is always a moment away would be chased for ever.
  const resets = record.followedReset ? [] : resetsAfter(record, record.attemptedAt - AFTER_RESET);
  return Math.min(regular, ...resets.map((at) => at + AFTER_RESET));
}

/** The server has said to stay away, so even a manual refresh does. */
export function isHeld(record: SourceRecord, now: number): boolean {
  return (
    record.problem?.code === 'suspended' || (record.holdUntil > now && !predatesClockChange(record, now))
  );
}

/** Opening a window often means that the tool is just starting, so its backoff begins again. */
export function searchesAfresh(record: SourceRecord, { openedAt }: Attention): boolean {
  const absent = record.problem !== null && ABSENT.includes(record.problem.code);
  return absent && openedAt - record.attemptedAt > FIRST_SEARCH_DELAY;
}

export function hasResetSince(record: SourceRecord, since: number, now: number): boolean {
  return resetsAfter(record, since - AFTER_RESET).some((at) => at <= now);
}

export function shouldForce(record: SourceRecord, now: number): boolean {
  return Math.abs(now - record.forcedAt) >= FORCE_EVERY || hasResetSince(record, record.forcedAt, now);
}

export function backoffMs(code: ProblemCode, failures: number, hadReading: boolean): number {
  const absent = ABSENT.includes(code);
  const delay = (absent ? FIRST_SEARCH_DELAY : FIRST_RETRY_DELAY) * 2 ** (failures - 1);
  const jitter = 0.8 + Math.random() * 0.2;
  return Math.round(Math.min(delay, absent && hadReading ? SHORT_BACKOFF : MAX_BACKOFF) * jitter);
}

function predatesClockChange(record: SourceRecord, now: number): boolean {
  return record.attemptedAt > now + CLOCK_TOLERANCE;
}

function resetsAfter(record: SourceRecord, time: number): number[] {
  return limitsOf(record.reading).flatMap(({ resetsAt }) =>
    resetsAt !== null && resetsAt > time ? resetsAt : [],
  );
}
