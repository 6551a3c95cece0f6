import { v } from '../../platform/fields';
import { jsonOf, statusFailure } from '../../platform/http';
import { phrase } from '../../quota/language';
import type { Reading } from '../../quota/model';
import type { PolledDriver, ReadContext, ReadResult } from '../provider';
import { get } from './api';
import { parseKey, withCredits } from './parsers';

export const openRouterDriver: PolledDriver = {
  read,
  login: async (context) => (await import('./login')).logInToOpenRouter(context),
};

/** Until when `/credits` has asked not to be called. */
const memoSchema = v.fallback(v.object({ creditsHeldUntil: v.number() }), { creditsHeldUntil: 0 });

async function read(context: ReadContext): Promise<ReadResult> {
  const { authorized, signal, now, previous, trace, onReply } = context;
  let apiKey = '';
  const key = await authorized(({ accessToken }) => {
    apiKey = accessToken;
    return get('key', apiKey, signal);
  });
  const { reading } = parseKey(jsonOf(key), now);

  const memo = v.parse(memoSchema, context.memo);
  const reply = memo.creditsHeldUntil > now ? null : await get('credits', apiKey, signal).catch(() => null);
  if (!reply) return { readings: [withEarlierCredits(reading, previous)], memo };
  trace(phrase('{0} answered HTTP {1}.', '/credits', reply.status));
  onReply(`/credits, HTTP ${reply.status}`, reply.json);
  if (reply.status === 200 && reply.json !== undefined)
    return { readings: [withCredits(reading, reply.json)] };
  // Only some keys may read the credits, so a refusal there says nothing of the login.
  if (reply.status === 401 || reply.status === 403) return { readings: [reading] };
  const creditsHeldUntil = now + (statusFailure(reply).handling.retryAfterMs ?? 0);
  return { readings: [withEarlierCredits(reading, previous)], memo: { creditsHeldUntil } };
}

/** While the credits cannot be had, the last ones stay, marked as not fresh. An empty account must not look topped up. */
function withEarlierCredits(reading: Reading, [before]: ReadContext['previous']): Reading {
  const earlier = (before?.reading.credits ?? [])
    .filter(({ isPlan }) => isPlan)
    .map((credit) => ({ ...credit, lastReportedAt: credit.lastReportedAt ?? before?.reportedAt }));
  return { ...reading, credits: [...earlier, ...reading.credits] };
}
