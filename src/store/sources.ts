import { entriesThatFit, itemsThatFit, orNull, v } from '../platform/fields';
import type { Phrase } from '../quota/language';
import type { Problem } from '../quota/model';
import { phraseSchema, problemSchema, storedAccountKey, storedFlag, storedTime, timeOrZero } from './schemas';

/** How the last attempt to read a source went. */
export interface Outcome {
  attemptedAt: number;
  /** What the attempt did, step by step, for Doctor. */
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
  /** The source's `revision` at the time of the read. */
  revision: string | null;
}

/** What is known about reading one channel. It holds no figures: those are stored by account. */
export interface SourceState extends Outcome {
  /** The accounts that it saw last. */
  seen: string[];
  /** Those of them that its last read could not reach, and why. */
  missed: Record<string, Problem>;
  /** When a figure last fell, or the tool last showed signs of use. */
  movedAt: number;
  /** When its tool's sign-in had last changed, as of that read. Older releases do not write it. */
  signedInAt: number | null;
  /** What the source wants its next read to know, in whichever process that happens. */
  memo: unknown;
}

export const outcomeFields = {
  attemptedAt: timeOrZero,
  steps: itemsThatFit(phraseSchema),
  problem: orNull(problemSchema),
  failures: v.fallback(v.number(), 0),
  failedAt: orNull(storedTime),
  retryAt: timeOrZero,
  holdUntil: timeOrZero,
  paused: storedFlag,
  forcedAt: timeOrZero,
  followedReset: storedFlag,
  revision: orNull(v.string()),
};

export const sourceStateSchema: v.GenericSchema<unknown, SourceState> = v.object({
  ...outcomeFields,
  seen: itemsThatFit(storedAccountKey),
  missed: entriesThatFit(problemSchema),
  movedAt: timeOrZero,
  signedInAt: orNull(storedTime),
  memo: v.optional(v.unknown(), null),
});

export const NEVER_ASKED: SourceState = v.parse(sourceStateSchema, {});

/** The vendor has asked for a pause or suspended the account. Even Clear Data keeps that. */
export function isOnHold({ problem, holdUntil }: Outcome, now: number): boolean {
  return problem?.code === 'suspended' || holdUntil > now;
}
