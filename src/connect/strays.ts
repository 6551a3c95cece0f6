import { channelsOf, type Channel } from '../accounts/channels';
import { storesNamedBy } from '../feed/links';
import { Profiles } from '../feed/profiles';
import { nameOfFolder, realPathOf } from '../platform/paths';
import type { Catalogue } from '../providers/catalogue';
import type { FedSource } from '../providers/provider';
import type { Connection } from '../store/connections';
import type { Store } from '../store/store';

/** Our entry in a tool's settings, for which the store has no connection, as after the store was deleted. */
export interface Stray {
  /** Stands in for the lost one. */
  connection: Connection;
  /** The stores that the entry points to. */
  stores: string[];
}

/** Only the profile that this process would give the tool is looked at. */
export function strayOf({ id: source, feed }: FedSource, store: Store): Stray | null {
  const profiles = new Profiles(feed, store);
  const profile = profiles.own();
  const { connectionId: id, identity, folder, accountKey, settingsFile } = profile;
  // Profiles can link to one settings file.
  const isAccountedFor = profiles
    .list()
    .some(
      (each) =>
        store.connections.has(each.connectionId) &&
        realPathOf(each.settingsFile) === realPathOf(settingsFile),
    );
  const stores = storesNamedBy(profiles, profile);
  if (isAccountedFor || stores.length === 0) return null;
  const names = { id, provider: feed.provider, source, editor: null };
  const account = identity === null ? { accountKey: null } : { accountKey, account: nameOfFolder(folder) };
  return { connection: { ...store.connections.detailsOf(id), ...names, ...account }, stores };
}

/** Each can be logged out of as any other channel can. */
export function strayChannels(catalogue: Catalogue, store: Store): Channel[] {
  const strays = catalogue.providers
    .flatMap(({ sources }) => sources)
    .flatMap((source) => (source.kind === 'fed' && strayOf(source, store)?.connection) || []);
  return channelsOf(catalogue, strays).filter(({ connection }) => connection);
}
