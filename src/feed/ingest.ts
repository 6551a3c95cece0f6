import { digest } from '../platform/digest';
import { parseJson } from '../platform/json';
import { decodeText } from '../platform/text';
import type { Reading } from '../quota/model';
import { connectionId } from '../store/connections';
import { accountKeyOf, EMPTY_RECORD, type SourceRecord } from '../store/records';
import type { Store } from '../store/store';
import { FEED_SOURCE, type Feed } from './feed';
import { mergeFeed } from './merge';

/** A figure that misses its turn comes again with the terminal's next repeat. */
const LOCK_WAIT = { waitMs: 600 };

/** Stores what is new in a tool's input, and returns the best that is known of its account. */
export async function ingest(feed: Feed, bytes: Buffer, store: Store, now: number): Promise<Reading | null> {
  const input = feed.parse(parseJson(decodeText(bytes).text), now);
  const { account, groups } = input.reading;
  const name = `${connectionId(feed.provider, FEED_SOURCE)}.${digest(account?.toLowerCase() ?? '')}`;
  const stored = (): SourceRecord =>
    store.records.read(name) ?? { ...EMPTY_RECORD, accountKey: accountKeyOf(feed.provider, account) };

  // Most runs are repeats, which need no lock and no write.
  const known = stored();
  if (groups.length === 0 || mergeFeed(known, input, now) === known) return known.reading;

  const record = await store.locks.hold(name, LOCK_WAIT, async () => {
    const before = stored();
    const after = mergeFeed(before, input, now);
    if (after !== before) await store.records.write(name, after);
    if (after.reading !== before.reading) await (await store.history()).record(before, after);
    return after;
  });
  return record?.reading ?? input.reading;
}
