/**
 * Dates a conversation's figures, for both plugins. Claude Code gives them no time, and keeps them however old they are.
 * It takes an answer's figures only as that answer ends, though they were measured when it began.
 */
import { SECOND } from '../../quota/time';
import type { Answer, Claude, Measure, RateLimit } from './plugin-api';

export interface Measurement {
  at: number;
  rateLimits: RateLimit[];
}

/** By the clock of the worker that runs all plugins, which starts with Claude Code. */
export const LAUNCH_TAKES = 15 * SECOND;

/** The figures that were last dated. */
let known = '[]';
/** When each of the answers began that are still arriving. */
const arriving = new Set<{ at: number }>();

function dated(figures: RateLimit[], at: number): Measurement | null {
  const rateLimits = figures.map(({ kind, percentUsed, resetsAt }) => ({ kind, percentUsed, resetsAt }));
  known = JSON.stringify(rateLimits);
  return rateLimits.length > 0 ? { at, rateLimits } : null;
}

/**
 * A terminal asks for its limits as it is launched, and raises no measure if they are there by then.
 * Null for a plugin that is loaded later, as by an update: the figures that it finds can be of any age.
 */
export async function measuredAtStart($: Claude): Promise<Measurement | null> {
  const measurement = dated((await $.session.usage()).rateLimits, Date.now());
  return performance.now() < LAUNCH_TAKES ? measurement : null;
}

/** Null for a measure that only repeats figures, as the first does and those after /clear or an interrupt. */
export function measuredBy({ rateLimits = [], changed = ['rateLimits'] }: Measure): Measurement | null {
  if (!changed.includes('rateLimits')) return null;
  const before = known;
  const measurement = dated(rateLimits, Math.min(Date.now(), ...[...arriving].map(({ at }) => at)));
  return known === before ? null : measurement;
}

/** Passes an answer on unread, and hands its figures to `take` if it is a real and whole one. */
export async function* measuring(
  $: Claude,
  answer: Answer,
  take: (measurement: Measurement | null) => Promise<void>,
): Answer {
  let piece = await answer.next();
  while (!piece.done && piece.value.kind !== 'engine') {
    yield piece.value;
    piece = await answer.next();
  }
  if (piece.done) return piece.value;

  const began = { at: Date.now() };
  arriving.add(began);
  try {
    yield piece.value;
    const result = yield* answer;
    if (result?.stopReason && result.usage)
      // A figure is never worth a failed turn.
      await $.session
        .usage()
        .then(({ rateLimits }) => take(dated(rateLimits, began.at)))
        .catch(() => null);
    return result;
  } finally {
    arriving.delete(began);
  }
}

export function hashOf(text: string): number {
  return Array.from(text).reduce((hash, letter) => (hash * 31 + (letter.codePointAt(0) ?? 0)) >>> 0, 0);
}
