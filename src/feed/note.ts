import { digest } from '../platform/digest';
import { v } from '../platform/fields';
import { nameOfFolder } from '../platform/paths';
import type { Profile } from '../profiles/tool';
import { accountKeyOf } from '../store/keys';
import { readingSchema, storedAccountKey, storedFlag, storedTime } from '../store/schemas';
import type { FeedInput } from './feed';

export const noteSchema = v.object({
  at: storedTime,
  accountKey: storedAccountKey,
  connectionId: v.pipe(v.string(), v.regex(/^[\w.-]+$/)),
  reading: readingSchema,
  /** `terminal` and `requests` are digests, so that the store holds no id and no cost. */
  terminal: v.nullable(v.string()),
  requests: v.nullable(v.string()),
  isMeasured: storedFlag,
  hasDriftingResets: storedFlag,
});

/** What a tool told us, with its time and its account, by whichever route it came. */
export type Note = v.InferOutput<typeof noteSchema>;

export function noteOf(input: FeedInput, profile: Profile, at: number): Note {
  const { reading, terminal, requests, isMeasured = false, hasDriftingResets = false } = input;
  const isFirst = profile.identity === null;
  return {
    at,
    accountKey: profile.accountKey ?? accountKeyOf(profile.tool.provider, reading.account),
    connectionId: profile.key,
    reading: isFirst ? reading : { ...reading, account: nameOfFolder(profile.folder) },
    terminal: terminal === null ? null : digest(terminal),
    requests: requests === undefined ? null : digest(requests),
    isMeasured,
    hasDriftingResets,
  };
}
