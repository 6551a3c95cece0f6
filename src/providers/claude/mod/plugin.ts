/** After each request, the mod leaves the plan's limits in the inbox. It starts no program, which Claude Code would wait for. */
import type { Measure, On } from '../plugin-api';

export interface ModPaths {
  inbox: string;
}
declare const PATHS: ModPaths;

/**
 * How many file names each profile uses in turn. So the inbox stays small while nothing reads it, and a note is only
 * ever replaced by a newer one about the same account.
 */
const NAMES = 200;

/** A measure also comes for the prompt cache, a rewind or /clear, and then has the figures of an earlier request. */
function followsRequest({ changed = ['cost'], cost }: Measure): boolean {
  return changed.includes('rateLimits') || (changed.includes('cost') && cost?.usd !== 0);
}

function hashOf(text: string): number {
  return Array.from(text).reduce((hash, letter) => (hash * 31 + (letter.codePointAt(0) ?? 0)) >>> 0, 0);
}

export function register(on: On): void {
  let last = '[]';
  let slot = Math.floor(Math.random() * NAMES);

  on('session.measure', async ($, event, next) => {
    try {
      const rateLimits = event.rateLimits.map(({ kind, percentUsed, resetsAt }) => ({
        kind,
        percentUsed,
        resetsAt,
      }));
      const hasMoved = JSON.stringify(rateLimits) !== last;
      if (rateLimits.length > 0 && (hasMoved || followsRequest(event))) {
        // The profile folder keeps two accounts' figures apart.
        const profile = (await $.env.get('CLAUDE_CONFIG_DIR')) ?? '';
        try {
          const note = JSON.stringify({ at: Date.now(), profile, rateLimits });
          await $.fs.write(`${PATHS.inbox}/claude-${hashOf(profile)}-${slot}.json`, note);
          last = JSON.stringify(rateLimits);
          if (hasMoved) slot = (slot + 1) % NAMES;
        } catch {
          // A full disk usually still takes an empty file, which says that the stored figures are out of date.
          await $.fs.write(`${PATHS.inbox}/lost-claude-${encodeURIComponent(profile)}`, '');
        }
      }
    } catch {
      // A figure is never worth a failed turn.
    }
    return next(event);
  });
}
