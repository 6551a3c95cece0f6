import type { Provider, Source } from '../../providers/provider';
import { say } from '../../quota/language';

/** What `connect` takes: a source that needs no secret, and so no editor. */
export interface Target {
  name: string;
  title: string;
  provider: Provider;
  source: Source;
  /** Connecting changes the tool's settings, and the figures come when the tool sends them. */
  isFed: boolean;
}

export function targetsIn(providers: Provider[]): Target[] {
  return providers.flatMap((provider) =>
    provider.sources.flatMap((source): Target | [] => {
      const feed = source.kind === 'fed' ? source.feed : null;
      const names =
        source.addsTo && source.offer
          ? { name: source.id, title: say(source.offer.title) }
          : { name: feed?.name ?? provider.id, title: feed?.toolLabel ?? provider.label };
      return source.access === 'opt-in' ? { ...names, provider, source, isFed: feed !== null } : [];
    }),
  );
}
