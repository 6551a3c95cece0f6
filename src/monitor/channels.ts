import type { Provider, Source } from '../providers/provider';
import { connectionId, type Connection } from '../store/connections';

/** One source for one login: the unit that is locked, read and stored. */
export interface Channel {
  key: string;
  provider: Omit<Provider, 'sources'>;
  /** Null for a provider that this process has no settings for. */
  source: Source | null;
  sourceId: string;
  connection: Connection | null;
}

/** Every login and every source that needs none, in order of trust. `wanted` is a provider to try unconnected. */
export function channelsOf(providers: Provider[], connections: Connection[], wanted?: string): Channel[] {
  const known = providers.flatMap((provider) =>
    provider.sources.flatMap((source): Channel[] => {
      const base = { provider, source, sourceId: source.id };
      const logins = connections.filter((each) => each.provider === provider.id && each.source === source.id);
      if (logins.length > 0) return logins.map((connection) => ({ ...base, key: connection.id, connection }));
      const needsNoLogin = source.access === 'open' || (source.access === 'opt-in' && provider.id === wanted);
      return needsNoLogin ? [{ ...base, key: connectionId(provider.id, source.id), connection: null }] : [];
    }),
  );
  const foreign = connections
    .filter((connection) => !known.some(({ key }) => key === connection.id))
    .map((connection): Channel => {
      const provider = {
        id: connection.provider,
        label: connection.providerLabel ?? connection.provider,
        qualifiesGroups: true,
      };
      return { key: connection.id, provider, source: null, sourceId: connection.source, connection };
    });
  return [...known, ...foreign];
}
