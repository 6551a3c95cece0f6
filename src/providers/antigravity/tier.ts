import { itemsThatFit, line, orNull, v } from '../../platform/fields';
import { translatable } from '../../quota/language';
import { newAmount, type Credit } from '../../quota/model';
import { amountLeft } from './buckets';

/** A plan, as both the local server and the cloud describe it. A zero amount is left out. */
export const tierSchema = v.object({
  name: orNull(line),
  availableCredits: itemsThatFit(v.object({ creditType: line, creditAmount: v.optional(amountLeft, 0) })),
});

export function creditsOf(tier: v.InferOutput<typeof tierSchema> | null): Credit[] {
  return (tier?.availableCredits ?? []).map(({ creditType, creditAmount }) => ({
    label: creditType === 'GOOGLE_ONE_AI' ? translatable('AI credits') : creditType,
    ...newAmount({ remaining: creditAmount }),
  }));
}
