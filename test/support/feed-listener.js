import { rmSync, utimesSync } from 'node:fs';
import { Inbox } from '../../src/feed/inbox.ts';
import { collect, ingest } from '../../src/feed/ingest.ts';
import { Profiles } from '../../src/profiles/profiles.ts';
import { claudeFeed } from '../../src/providers/claude/feed.ts';
import { withLeftOut } from '../../src/quota/left-out.ts';
import { isLeftOut, limitsOf } from '../../src/quota/model.ts';
import { accountKeyOf } from '../../src/store/keys.ts';
import { Store } from '../../src/store/store.ts';
import { NOW } from './data.js';
import { sandbox } from './hooks.js';

/** Hears one input after another, a moment apart, into an empty store. An input with `rateLimits` is the mod's. */
export function listener(feed = claudeFeed) {
  rmSync(sandbox.store, { recursive: true, force: true });
  const store = new Store(sandbox.store);
  const profiles = new Profiles(feed.tool, store);
  store.connections.save('claude.feed', {});
  let last = NOW;

  return (input, at = last + 1) => {
    last = at;
    if (input.rateLimits) {
      const file = sandbox.write(
        'App Data/quota-glance/inbox/claude-0.json',
        JSON.stringify({ at, ...input }),
      );
      utimesSync(file, new Date(at), new Date(at));
      collect(feed, store, at);
    } else ingest(new Inbox(feed, store), profiles.first(), input, at, () => at);

    const stored = store.accounts.read(accountKeyOf(feed.tool.provider, input.reading?.account), 'feed');
    const limits = limitsOf(stored && withLeftOut(stored.reading, stored.leftOut, at));
    const left = limits.map((limit) =>
      isLeftOut(limit) ? `${limit.remainingPercent}?` : limit.remainingPercent,
    );
    return { isNews: stored?.readAt === at, limits: limitsOf(stored?.reading), left };
  };
}

/** What Claude Code's status line says in one terminal. */
export const claude = (session_id, rate_limits) => claudeFeed.parse({ session_id, rate_limits }, NOW);
