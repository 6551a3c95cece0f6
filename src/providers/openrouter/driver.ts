import { jsonOf, statusFailure } from '../../platform/http';
import { phrase } from '../../quota/language';
import type { PolledDriver, ReadContext, ReadResult } from '../provider';
import { get } from './api';
import { parseKey, withCredits } from './parsers';

export const openRouterDriver: PolledDriver = {
  read,
  login: async (context) => (await import('./login')).logInToOpenRouter(context),
};

async function read({ authorized, signal, now, previous, trace, onReply }: ReadContext): Promise<ReadResult> {
  let apiKey = '';
  const key = await authorized(({ accessToken }) => {
    apiKey = accessToken;
    return get('key', apiKey, signal);
  });
  const { reading } = parseKey(jsonOf(key), now);
  // Only some keys may read the credits, so a refusal or a failure there says nothing of the login.
  const wasBlocked = previous.some((each) => each.reading.usable === false);
  const credits = await get('credits', apiKey, signal).catch((error: unknown) => {
    if (wasBlocked) throw error;
  });
  if (!credits) return { readings: [reading] };
  trace(phrase('{0} answered HTTP {1}.', '/credits', credits.status));
  onReply(`/credits, HTTP ${credits.status}`, credits.json);
  // After a failure, an account that was out of credits must not look topped up.
  if (credits.status === 429 || (wasBlocked && credits.status >= 500)) throw statusFailure(credits);
  return { readings: [credits.status === 200 ? withCredits(reading, credits.json) : reading] };
}
