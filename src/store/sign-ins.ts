import { itemsThatFit, orNull, v } from '../platform/fields';
import { storedAccountKey, storedFlag, storedTime } from './schemas';

/** The accounts that a profile's tool has had. Release 0.3.0 would drop them from the channel's state at its next read. */
export const signInsSchema = v.object({
  /** The account that this release last saw signed in. */
  last: orNull(storedAccountKey),
  /** It has an API key instead. */
  isOnKey: storedFlag,
  /** Those before it, oldest first, and until when. Null is an API key. */
  former: itemsThatFit(v.object({ accountKey: v.nullable(storedAccountKey), until: storedTime })),
});

export type SignIns = v.InferOutput<typeof signInsSchema>;
