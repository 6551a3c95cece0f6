import type { Feed } from '../feed/feed';
import { agyFeed } from './antigravity/agy-feed';
import { claudeFeed } from './claude/feed';

/** Apart from the list of providers, because the feed command must start without loading them. */
export const FEEDS: Feed[] = [claudeFeed, agyFeed];
