import { entriesThatFit, itemsThatFit, orNull, v } from '../platform/fields';
import type { Phrase } from '../quota/language';
import type { Problem } from '../quota/model';
import { phraseSchema, problemSchema, storedAccountKey, storedFlag, storedTime, timeOrZero } from './schemas';

/** How the last attempt to read a source went. */
export interface Outcome {
  attemptedAt: number;
  /** Its steps, for Doctor. */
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
}

/** One source for one login. It holds no figure: those belong to the accounts. */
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

/** The server has said to stay away, which outlives even the user's clearing of the store. */
export function isOnHold({ problem, holdUntil }: Outcome, now: number): boolean {
  return problem?.code === 'suspended' || holdUntil > now;
}
