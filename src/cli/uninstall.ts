/** The editor runs this once the extension has been removed, without its API. */
import { feedDriver } from '../feed/driver';
import { FEED_SOURCE } from '../feed/feed';
import { messageOf } from '../platform/errors';
import { storeFolder } from '../platform/paths';
import { FEEDS } from '../providers/feeds';
import { connectionId } from '../store/connections';
import { Store } from '../store/store';

const store = new Store(storeFolder());
for (const feed of FEEDS) {
  const id = connectionId(feed.provider, FEED_SOURCE);
  try {
    if (!store.connections.has(id)) continue;
    feedDriver(feed).logout?.(store);
    store.connections.remove(id);
  } catch (error) {
    // The launcher stays and keeps the user's own status line running; the other tools are still restored.
    console.error(messageOf(error));
    process.exitCode = 1;
  }
}
