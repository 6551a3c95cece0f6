/** `quota-glance guard <tool> <occasion>`, which a tool runs before a request. Whatever goes wrong, the request goes. */
import { asQuotaError } from '../../platform/errors';
import { storeFolder } from '../../platform/paths';
import { Profiles } from '../../profiles/profiles';
import { PROVIDERS } from '../../providers';
import { PROFILE_OPTION } from '../../install/names';
import { Store } from '../../store/store';
import { ProfileGate } from './profile-gate';

export async function guardCommand([id, occasion = '', option = '']: string[]): Promise<number> {
  try {
    const { tool, loadGuard } =
      PROVIDERS.flatMap(({ sources }) => sources).find((each) => each.tool?.name === id) ?? {};
    if (!tool || !loadGuard) return 0;
    const store = new Store(storeFolder());
    const profiles = new Profiles(tool, store);
    // A tool may keep its variable from the programs that it starts, so a guard that knows its profile names it.
    const key = option.startsWith(PROFILE_OPTION) ? option.slice(PROFILE_OPTION.length) : null;
    const profile = key === null ? profiles.own() : profiles.withKey(key);
    // A profile that the store has lost has no reserve, and must not be taken for another.
    if (key !== null && profile.key !== key) return 0;
    const hook = await loadGuard();
    await hook(occasion, new ProfileGate(profile, store));
  } catch (error) {
    console.error(`quota-glance: ${asQuotaError(error).message}`);
  }
  return 0;
}
