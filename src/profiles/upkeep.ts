import { asQuotaError } from '../platform/errors';
import type { Log } from '../platform/log';
import { MINUTE } from '../quota/time';
import type { Store } from '../store/store';
import { isFatal, restrictionsOn, settingsOf } from './check';
import { Profiles } from './profiles';
import type { Profile, Tool } from './tool';

const ASK_SYSTEM_EVERY = 10 * MINUTE;

/**
 * Looks after every profile's installation. An editor has them repaired as it starts. A policy can come at any time and
 * keep a tool from starting, so that chore is cheap enough for every tick and every command.
 */
export async function keepUp(
  chore: 'repair' | 'heedPolicy',
  tools: Tool[],
  store: Store,
  log: Log,
): Promise<void> {
  for (const profile of tools.flatMap((tool) => new Profiles(tool, store).list())) {
    try {
      if (chore === 'heedPolicy' && !mayBreakPolicy(profile, store)) continue;
      const { Installation } = await import('./installation');
      await (await Installation.of(profile, store))[chore]();
    } catch (error) {
      log.warn(`${profile.key}: ${asQuotaError(error).message}`);
    }
  }
}

function mayBreakPolicy(profile: Profile, store: Store): boolean {
  const { tool, key } = profile;
  const restrictions = restrictionsOn(profile, store);
  return (
    tool.routes.some(
      (kind) => isFatal(kind, restrictions) && kind.entriesIn(settingsOf(profile) ?? {}, profile).length > 0,
    ) ||
    (tool.systemRestrictions !== undefined && store.takeTurn(`policy-${key}`, ASK_SYSTEM_EVERY))
  );
}
