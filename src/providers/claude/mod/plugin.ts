/** After each request, the mod leaves the plan's limits in the inbox. It starts no program, which Claude Code would wait for. */
import type { Claude, On } from '../plugin-api';
import { hashOf, measuredAtStart, measuredBy, measuring, type Measurement } from '../plugin-figures';

export interface ModPaths {
  inbox: string;
}
declare const PATHS: ModPaths;

/**
 * How many file names each profile uses in turn. So the inbox stays small while nothing reads it, and a note is only
 * ever replaced by a newer one about the same account.
 */
const NAMES = 200;

let slot = Math.floor(Math.random() * NAMES);
let folder: string | undefined;
let last: { at: number; figures: string } | null = null;

/** It never rejects: a figure is never worth a failed turn. */
async function report($: Claude, measurement: Measurement | null): Promise<void> {
  const figures = JSON.stringify(measurement?.rateLimits);
  if (!measurement || (measurement.at === last?.at && figures === last.figures)) return;
  if (figures !== last?.figures) slot = (slot + 1) % NAMES;
  last = { at: measurement.at, figures };
  const name = slot;
  try {
    // The profile folder keeps two accounts' figures apart.
    const profile = (folder ??= (await $.env.get('CLAUDE_CONFIG_DIR')) ?? '');
    await $.fs
      .write(
        `${PATHS.inbox}/claude-${hashOf(profile)}-${name}.json`,
        JSON.stringify({ ...measurement, profile }),
      )
      // A full disk usually still takes an empty file, which says that the stored figures are out of date.
      .catch(() => $.fs.write(`${PATHS.inbox}/lost-claude-${encodeURIComponent(profile)}`, ''));
  } catch {
    last = null;
  }
}

export function register(on: On): void {
  on('session.start', async ($, event, next) => {
    await report($, await measuredAtStart($).catch(() => null));
    return next(event);
  });

  on('session.measure', async ($, event, next) => {
    await report($, measuredBy(event));
    return next(event);
  });

  on('turn.step', async function* ($, event, next) {
    return yield* measuring($, next(event), (measurement) => report($, measurement));
  });
}
