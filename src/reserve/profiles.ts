/** Which profile of which tool a reserve is for. */
import type { Channel } from '../accounts/channels';
import { keyOfHome } from '../accounts/homes';
import { Profiles } from '../feed/profiles';
import type { Guard } from '../providers/guard';
import type { Provider, Source } from '../providers/provider';
import { connectionId } from '../store/connections';
import type { StoredReserve } from '../store/reserves';
import type { Store } from '../store/store';

export interface GuardedTool {
  provider: Pick<Provider, 'id' | 'label'>;
  source: Source;
  guard: Guard;
}

export interface GuardedProfile extends GuardedTool {
  /** Of the channel that reads it, and so of its reserve. */
  key: string;
  folder: string;
}

export function guardedTools(providers: Provider[]): GuardedTool[] {
  return providers.flatMap((provider) =>
    provider.sources.flatMap((source) => (source.guard ? { provider, source, guard: source.guard } : [])),
  );
}

/** The one that the tool would use if it were started from this process. */
export function ownProfile(tool: GuardedTool, store: Store): GuardedProfile {
  const { provider, source } = tool;
  if (source.kind === 'fed') {
    const { connectionId: key, folder } = new Profiles(source.feed, store).own();
    return { ...tool, key, folder };
  }
  if (!source.homes) throw new Error(`${provider.id} has a guard and no folder`);
  const folder = source.homes.own();
  return { ...tool, key: keyOfHome(connectionId(provider.id, source.id), source.homes, folder), folder };
}

export function profileOfChannel(channel: Channel, store: Store): GuardedProfile | null {
  const { key, provider, source, feed, connection, home } = channel;
  const folder = feed && connection ? new Profiles(feed, store).of(connection).folder : home?.folder;
  return source?.guard && folder ? { provider, source, guard: source.guard, key, folder } : null;
}

export function profilesWithReserve(
  tools: GuardedTool[],
  store: Store,
): (GuardedProfile & { reserve: StoredReserve })[] {
  return store.reserves.list().flatMap((reserve) => {
    const tool = tools.find(({ provider }) => reserve.key.startsWith(`${provider.id}.`));
    return tool ? { ...tool, key: reserve.key, folder: reserve.folder, reserve } : [];
  });
}

/** Undefined for the tool's usual folder, which needs no variable. */
export function variableFor({ source, folder }: GuardedProfile): string | undefined {
  const [variable, usual] =
    source.kind === 'fed'
      ? [source.feed.profileVariable, source.feed.defaultFolder()]
      : [source.homes?.variable, source.homes?.usual()];
  return folder === usual ? undefined : variable;
}
