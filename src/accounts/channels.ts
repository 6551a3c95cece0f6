import type { Feed } from '../feed/feed';
import { HOST_ID } from '../platform/digest';
import type { Catalogue } from '../providers/catalogue';
import type { Provider, Source } from '../providers/provider';
import { accountKeyOf } from '../store/accounts';
import { connectionId, type Connection } from '../store/connections';
import { homesToRead, type Home } from './homes';

/** One source with one login or home. It is the unit that is locked and read. */
export interface Channel {
  key: string;
  /** The name of its state file: the key, followed by this host's id for a local source. */
  stateName: string;
  sourceId: string;
  provider: Pick<Provider, 'id' | 'label' | 'qualifiesGroups' | 'isCustom' | 'usagePage'>;
  /** Null for a provider that this process has no settings for. */
  source: Source | null;
  /** Set where the tool reports by itself, and cannot be asked. */
  feed: Feed | null;
  connection: Connection | null;
  /** Null for a source that follows whichever accounts its tool is signed in to. */
  accountKey: string | null;
  /** Turned off in the settings: it is neither read nor shown, but can be logged out of. */
  off: boolean;
  /** The user has asked for its provider by name. */
  isWanted?: boolean;
  givenKey?: GivenKey;
  home?: Home;
}

export interface GivenKey {
  provider: string;
  key: string;
  /** The same as a login with this key has, so that the two are one account. */
  identity: string;
}

export interface Requested {
  /** The providers to read even if they are not connected, or are turned off. */
  wanted?: string[];
  givenKeys?: GivenKey[];
}

/** Every login and every source that needs none, in order of trust. */
export function channelsOf(
  catalogue: Catalogue,
  connections: Connection[],
  requested: Requested = {},
): Channel[] {
  const isOff = (provider: Channel['provider'], source: Source | null): boolean =>
    !isRequested(provider, requested) && catalogue.isOff(provider, source);
  const known = catalogue.providers.flatMap((provider) =>
    provider.sources.flatMap((source) => {
      const logins = connections.filter((each) => each.provider === provider.id && each.source === source.id);
      const feed = source.kind === 'fed' ? source.feed : null;
      const isWanted = isRequested(provider, requested);
      const base = { provider, source, feed, sourceId: source.id, off: isOff(provider, source), isWanted };
      return identitiesOf(provider, source, logins, requested).map((identity): Channel => ({
        ...base,
        ...identity,
        stateName: source.isLocal ? `${identity.key}@${HOST_ID}` : identity.key,
      }));
    }),
  );
  const isKnown = ({ provider, source }: Connection): boolean =>
    catalogue.providers.some(
      ({ id, sources }) => id === provider && sources.some((each) => each.id === source),
    );
  const foreign = connections
    .filter((connection) => !isKnown(connection))
    .map((connection): Channel => {
      const label = connection.providerLabel ?? connection.provider;
      const provider = { id: connection.provider, label, qualifiesGroups: true, isCustom: true };
      const base = { stateName: connection.id, sourceId: connection.source, source: null, feed: null };
      return { ...through(connection), ...base, provider, off: isOff(provider, null) };
    });
  return [...known, ...foreign];
}

/** One channel for each connection, though a connection can cover two of a tool's homes. */
export function loginsAmong(channels: Channel[]): Channel[] {
  return channels.filter(
    ({ connection }, index) =>
      connection && channels.findIndex((other) => other.connection === connection) === index,
  );
}

/** Whether some editor keeps a token of ours for it. An editor's own sign-in is not one. */
export function hasSecret({ connection, source }: Channel): boolean {
  return Boolean(connection?.editor) && source?.access !== 'editor';
}

type ChannelIdentity = Pick<Channel, 'key' | 'connection' | 'accountKey' | 'givenKey' | 'home'>;

function identitiesOf(
  provider: Provider,
  source: Source,
  logins: Connection[],
  requested: Requested,
): ChannelIdentity[] {
  if (!source.homes) return [...logins.map(through), ...withoutLogin(provider, source, logins, requested)];
  const homes = homesToRead(
    connectionId(provider.id, source.id),
    source.homes,
    logins,
    isRequested(provider, requested),
  );
  return homes.map((identity) => ({ ...identity, accountKey: null }));
}

function isRequested({ id }: Pick<Provider, 'id'>, { wanted = [] }: Requested): boolean {
  return wanted.includes(id);
}

function through(connection: Connection): ChannelIdentity {
  return { key: connection.id, connection, accountKey: connection.accountKey };
}

function withoutLogin(
  { id }: Provider,
  source: Source,
  logins: Connection[],
  requested: Requested,
): ChannelIdentity[] {
  const givenKey = requested.givenKeys?.find(({ provider }) => provider === id);
  if (givenKey && source.takesKey) {
    const accountKey = accountKeyOf(id, givenKey.identity);
    const key = connectionId(id, source.id, { accountKey, editor: 'environment' });
    return [{ key, connection: null, accountKey, givenKey }];
  }
  const isTried =
    source.access === 'open' ||
    (source.access === 'opt-in' && !source.addsTo && isRequested({ id }, requested));
  return isTried && logins.length === 0
    ? [{ key: connectionId(id, source.id), connection: null, accountKey: null }]
    : [];
}
