import * as v from 'valibot';
import { digest } from '../platform/digest';
import { entriesThatFit, itemsThatFit, orNull } from '../platform/fields';
import type { Phrase } from '../quota/language';
import { REMEDIES, type Problem, type ProblemCode, type Reading } from '../quota/model';

/** The last good reading of one source, and how the last attempt went. */
export interface SourceRecord {
  accountKey: string | null;
  reading: Reading | null;
  readAt: number | null;
  freshUntil: number;
  drainedAt: Record<string, number>;
  attemptedAt: number;
  /** The steps of the last attempt, for Doctor. */
  steps: Phrase[];
  problem: Problem | null;
  failures: number;
  failedAt: number | null;
  /** Backoff: a manual refresh skips it. */
  retryAt: number;
  /** Retry-After: nothing skips it. */
  holdUntil: number;
  paused: boolean;
  /** When the server was last told to skip its own cache. */
  forcedAt: number;
  followedReset: boolean;
  /** Of the settings that it was read with. */
  revision: string | null;
  /** For a feed: what each terminal, under a digest of its id, last said is left of each limit. */
  terminals: Record<string, Record<string, number>>;
}

export const EMPTY_RECORD: SourceRecord = {
  accountKey: null,
  reading: null,
  readAt: null,
  freshUntil: 0,
  drainedAt: {},
  attemptedAt: 0,
  steps: [],
  problem: null,
  failures: 0,
  failedAt: null,
  retryAt: 0,
  holdUntil: 0,
  paused: false,
  forcedAt: 0,
  followedReset: false,
  revision: null,
  terminals: {},
};

export function accountKeyOf(provider: string, identity: string | null): string {
  return `${provider}.${digest(identity?.toLowerCase() ?? '')}`;
}

const text = v.nullable(v.string());
const number = v.nullable(v.pipe(v.number(), v.finite()));
export const storedTime = v.pipe(v.number(), v.minValue(0), v.maxValue(8e15));
export const storedPercent = v.pipe(v.number(), v.minValue(0), v.maxValue(100));
const timeOrZero = v.fallback(storedTime, 0);
const flag = v.fallback(v.boolean(), false);
const amount = { remaining: number, total: number, used: number, unit: text };
const phrase = v.object({ text: v.string(), args: v.array(v.union([v.string(), v.number()])) });

const limit = v.object({
  id: v.string(),
  label: text,
  windowMinutes: number,
  remainingPercent: v.nullable(storedPercent),
  resetsAt: v.nullable(storedTime),
  disabled: v.boolean(),
  inferred: v.boolean(),
  amount: v.nullable(v.object(amount)),
});

const reading = v.object({
  account: text,
  plan: text,
  // A group is kept whole or not at all: without one of its limits it could show too much.
  groups: itemsThatFit(
    v.object({ id: v.string(), label: v.string(), models: itemsThatFit(v.string()), limits: v.array(limit) }),
  ),
  credits: itemsThatFit(v.object({ label: v.string(), ...amount })),
});

const problem = v.object({
  code: v.fallback(v.picklist(Object.keys(REMEDIES) as ProblemCode[]), 'internal'),
  message: phrase,
  link: orNull(v.pipe(v.string(), v.startsWith('https://'))),
});

export const recordSchema: v.GenericSchema<unknown, SourceRecord> = v.object({
  accountKey: orNull(v.pipe(v.string(), v.regex(/^[\w-]+\.\w+$/))),
  reading: orNull(reading),
  readAt: orNull(storedTime),
  freshUntil: timeOrZero,
  drainedAt: entriesThatFit(storedTime),
  attemptedAt: timeOrZero,
  steps: itemsThatFit(phrase),
  problem: orNull(problem),
  failures: v.fallback(v.number(), 0),
  failedAt: orNull(storedTime),
  retryAt: timeOrZero,
  holdUntil: timeOrZero,
  paused: flag,
  forcedAt: timeOrZero,
  followedReset: flag,
  revision: orNull(v.string()),
  terminals: entriesThatFit(entriesThatFit(v.number())),
});
