import { runFeed } from '../feed/run';
import { storeFolder } from '../platform/paths';
import { FEEDS } from '../providers/feeds';
import { Store } from '../store/store';

export async function feed([name, ...rest]: string[], folder = storeFolder()): Promise<number> {
  const chosen = FEEDS.find((each) => each.name === name);
  if (!chosen || rest.length > 0)
    throw new Error(`'feed' takes one of: ${FEEDS.map((each) => each.name).join(', ')}`);
  await runFeed(chosen, new Store(folder));
  return 0;
}
