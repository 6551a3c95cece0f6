import { line, numeric, orNull, understand, v } from '../../platform/fields';
import { translatable } from '../../quota/language';
import { newAmount } from '../../quota/model';
import type { ReplyFormat } from './reply-format';

const schema = v.object({
  is_available: orNull(v.boolean()),
  balance_infos: v.array(v.object({ currency: line, total_balance: orNull(numeric) })),
});

export const deepSeek: ReplyFormat = {
  parse(reply, { label }) {
    const { is_available: usable, balance_infos: balances } = understand(schema, reply, label);
    if (balances.length === 0) return null;
    const credits = balances
      // Currencies are never added up. An empty one goes last, so that it does not stand for the account.
      .toSorted((a, b) => Number(!a.total_balance) - Number(!b.total_balance))
      .map(({ currency: unit, total_balance: remaining }) => ({
        label: translatable('Balance'),
        ...newAmount({ remaining, unit }),
        isPlan: true,
      }));
    return { credits, ...(usable !== null && { usable }) };
  },
};
