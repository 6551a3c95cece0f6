import { channelsOf, type Channel } from '../accounts/channels';
import { nameOfFolder } from '../platform/paths';
import { entriesFor, mentionsUs, settingsOf } from '../profiles/check';
import { Profiles } from '../profiles/profiles';
import { FIGURES } from '../profiles/tool';
import type { Catalogue } from '../providers/catalogue';
import { parseKey } from '../store/keys';
import type { Store } from '../store/store';

/**
 * A stray is our entry in a tool's settings for which the store has no connection, as after the store was deleted. Its
 * channel has a stand-in for the connection, so that it can be logged out of. Only this process's own profiles are looked at.
 */
export function strayChannels(catalogue: Catalogue, store: Store): Channel[] {
  const feeds = new Map(
    channelsOf(catalogue, store, { wanted: catalogue.providers.map(({ id }) => id) }).map((each) => [
      each.feed,
      each,
    ]),
  );
  return [...feeds].flatMap(([feed, channel]) => {
    if (!feed) return [];
    const profiles = new Profiles(feed.tool, store);
    const profile = profiles.own();
    const { key, identity, folder } = profile;
    const isConnected = [profile, ...profiles.sharingSettingsWith(profile)].some((each) =>
      store.connections.has(each.key),
    );
    const hasEntry = settingsOf(profile)
      ? entriesFor(profile, FIGURES).some(({ storeFolder }) => storeFolder)
      : mentionsUs(profile);
    if (isConnected || !hasEntry) return [];
    const accountKey = parseKey(key)?.accountKey ?? null;
    const names = {
      id: key,
      provider: feed.tool.provider,
      source: feed.tool.source,
      accountKey,
      editor: null,
    };
    const connection = {
      ...store.connections.detailsOf(key),
      ...names,
      account: identity && nameOfFolder(folder),
    };
    return { ...channel, key, stateName: key, accountKey, connection, profile };
  });
}
