import { authorizeInBrowser, underLoginProgress, type BrowserFlow } from '../../auth/attempt';
import { apiKeyCredential } from '../../auth/credential';
import { keyRejected, OAuthRefusal } from '../../auth/failures';
import { keyIdentity } from '../../auth/key-identity';
import { askSecret } from '../../auth/prompts';
import { understand, v } from '../../platform/fields';
import { jsonOf, send } from '../../platform/http';
import { t } from '../../quota/language';
import type { Login, LoginContext } from '../provider';
import { get, ORIGIN } from './api';
import { NAME, parseKey } from './parsers';

const EXCHANGE_URL = `${ORIGIN}/api/v1/auth/keys`;

/** PKCE without OAuth's client, state or tokens: the code buys a new API key. */
const FLOW: BrowserFlow<string> = {
  label: NAME,
  redirect: { loopback: 'http://127.0.0.1/callback', stateInPath: true, codePage: null },
  exchangeUrl: EXCHANGE_URL,
  authorizationUrl({ redirectUri, challenge }) {
    const destination: Record<string, string> = redirectUri
      ? { callback_url: redirectUri }
      : { key_label: 'Quota Glance' };
    const query = new URLSearchParams({
      ...destination,
      code_challenge: challenge,
      code_challenge_method: 'S256',
    });
    return new URL(`${ORIGIN}/auth?${query.toString()}`);
  },
  async exchange({ parameters, verifier, signal }) {
    const json = { code: parameters.get('code'), code_verifier: verifier, code_challenge_method: 'S256' };
    const reply = await send(EXCHANGE_URL, { json, signal });
    if (reply.status === 400 || reply.status === 403)
      throw new OAuthRefusal(reply.host, `HTTP ${reply.status}`);
    return understand(v.object({ key: v.pipe(v.string(), v.regex(/^[!-~]+$/)) }), jsonOf(reply), NAME).key;
  },
};

export async function logInToOpenRouter({ prompts }: LoginContext): Promise<Login> {
  const isMinted = await prompts.pick(NAME, [
    {
      label: t('Log in with the browser'),
      detail: t('Makes a new key, which shows only its own spend'),
      value: true,
    },
    {
      label: t('Paste an API key'),
      detail: t('Shows the spend and limit of a key that you already use'),
      value: false,
    },
  ]);
  const key = isMinted
    ? await underLoginProgress(NAME, prompts, (signal) => authorizeInBrowser(FLOW, prompts, signal))
    : await askSecret(prompts, t('{0} API key', NAME), `${ORIGIN}/settings/keys`);

  // A code works once, so a key that it bought is kept even if this first look at it fails.
  const about = await describe(key).catch((error: unknown) =>
    isMinted ? null : Promise.reject(error as Error),
  );
  // Spend is per key, so each pasted key is an account. A minted one replaces the last that its owner minted.
  const identity = isMinted ? about?.owner : keyIdentity(key);
  return {
    credential: apiKeyCredential(key),
    identity: identity ?? undefined,
    account: about?.reading.account ?? undefined,
  };
}

async function describe(key: string): Promise<ReturnType<typeof parseKey>> {
  const reply = await get('key', key);
  if (reply.status === 401) throw keyRejected(NAME);
  return parseKey(jsonOf(reply), Date.now());
}
