/** Small stand-ins for services, each with the quirks that its documentation or public reports describe. */
import { createHash, randomBytes } from 'node:crypto';
import { sample } from './data.js';
import { sandbox } from './hooks.js';
import { redirectTo, serve } from './servers.js';

const fresh = (prefix) => prefix + randomBytes(16).toString('hex');
const challengeOf = (verifier = '') => createHash('sha256').update(verifier).digest('base64url');
const refusal = (error, status = 400) => ({ status, json: { error } });

async function standIn(origins, state, handle) {
  const server = await serve((request) => state.overrides[request.path] ?? handle(request));
  sandbox.redirect(Object.fromEntries(origins.map((origin) => [origin, server.origin])));
  return Object.assign(state, server);
}

/** Codes that work once, and only with their PKCE verifier. */
function codeBook(prefix) {
  const codes = new Map();
  return {
    issue(query) {
      const code = fresh(prefix);
      codes.set(code, query);
      return code;
    },
    redeem({ code, code_verifier, redirect_uri }) {
      const query = codes.get(code);
      codes.delete(code);
      return query?.code_challenge === challengeOf(code_verifier) && query.redirect_uri === redirect_uri
        ? query
        : undefined;
    },
  };
}

export const GOOGLE_CLIENT = {
  client_id: '1-test.apps.googleusercontent.com',
  client_secret: 'GOCSPX-not-a-real-secret',
};

export function startGoogle() {
  const codes = codeBook('4/0A+');
  const google = {
    email: 'user@example.com',
    unticks: null,
    live: new Set(),
    tokens: [],
    overrides: {},
    summary: sample('cloud-summary'),
  };
  const issue = (prefix) => {
    const token = fresh(prefix);
    google.live.add(token);
    google.tokens.push(token);
    return token;
  };
  const idToken = () => {
    const now = Math.floor(Date.now() / 1000);
    const claims = {
      iss: 'https://accounts.google.com',
      aud: GOOGLE_CLIENT.client_id,
      sub: '1',
      email: google.email,
      iat: now,
      exp: now + 3600,
    };
    return [{ alg: 'RS256' }, claims, 'signature']
      .map((part) => Buffer.from(JSON.stringify(part)).toString('base64url'))
      .join('.');
  };
  const tokenReply = ({ form }) => {
    if (form.client_secret !== GOOGLE_CLIENT.client_secret) return refusal('invalid_client', 401);
    const access = () => ({
      access_token: issue('ya29.'),
      token_type: 'Bearer',
      expires_in: 3599,
      id_token: idToken(),
    });
    if (form.grant_type === 'refresh_token')
      return google.live.has(form.refresh_token) ? { json: access() } : refusal('invalid_grant');
    const query = codes.redeem(form);
    if (!query) return refusal('invalid_grant');
    const scope = [
      'openid',
      ...query.scope.split(' ').filter((name) => !name.endsWith(`/${google.unticks}`)),
    ].join(' ');
    return {
      json: { ...access(), scope, ...(query.access_type === 'offline' && { refresh_token: issue('1//') }) },
    };
  };
  const origins = ['accounts.google.com', 'oauth2.googleapis.com', 'daily-cloudcode-pa.googleapis.com'].map(
    (host) => `https://${host}`,
  );
  return standIn(origins, google, (request) => {
    const { path, query, headers } = request;
    if (path === '/o/oauth2/v2/auth') {
      if (!query.redirect_uri.startsWith('http://127.0.0.1:'))
        return { status: 400, html: 'redirect_uri_mismatch' };
      return redirectTo(query.redirect_uri, {
        state: query.state,
        iss: 'https://accounts.google.com',
        code: codes.issue(query),
      });
    }
    if (path === '/token') return tokenReply(request);
    if (path === '/revoke')
      return google.live.has(request.form.token)
        ? (google.live.clear(), { json: {} })
        : refusal('invalid_token');
    if (!google.live.has(headers.authorization?.slice(7)))
      return { status: 401, json: { error: { code: 401, status: 'UNAUTHENTICATED' } } };
    const json = {
      loadCodeAssist: sample('cloud-load-paid'),
      retrieveUserQuotaSummary: google.summary,
      fetchAvailableModels: sample('cloud-models'),
    }[path.split(':')[1]];
    return json && { json };
  });
}

export function startOpenRouter() {
  const codes = codeBook('code-');
  const key = {
    label: 'sk-or-v1-abc...xyz',
    creator_user_id: 'user_1',
    limit: 20,
    limit_remaining: 14.5,
    limit_reset: 'monthly',
    usage: 91.2,
    is_free_tier: false,
  };
  const free = { limit: 1000, used: 12, remaining: 988 };
  const router = {
    keys: [fresh('sk-or-v1-')],
    key: { ...key, free_model_daily_requests: free },
    credits: null,
    overrides: {},
  };
  return standIn(['https://openrouter.ai'], router, ({ path, query, json, headers }) => {
    if (path === '/auth') {
      const code = codes.issue(query);
      return query.callback_url ? redirectTo(query.callback_url, { code }) : { html: `<code>${code}</code>` };
    }
    if (path === '/api/v1/auth/keys') {
      if (json?.code_challenge_method !== 'S256') return { status: 400, json: {} };
      return codes.redeem(json)
        ? { json: { key: router.keys[router.keys.push(fresh('sk-or-v1-')) - 1] } }
        : { status: 403, json: {} };
    }
    if (!router.keys.includes(headers.authorization?.slice(7))) return { status: 401, json: {} };
    if (path === '/api/v1/key') return { json: { data: router.key } };
    return router.credits ? { json: { data: router.credits } } : { status: 401, json: {} };
  });
}

export function startLinear() {
  const codes = codeBook('code-');
  const linear = {
    apiKeys: [fresh('lin_api_'), fresh('lin_api_')],
    pair: null,
    remaining: 2400,
    overrides: {},
  };
  const rotate = () => {
    linear.pair = { access_token: fresh('lin_oauth_'), refresh_token: fresh('lin_refresh_') };
    return { json: { ...linear.pair, token_type: 'Bearer', expires_in: 86_399, scope: 'read write' } };
  };
  return standIn(
    ['https://linear.app', 'https://api.linear.app'],
    linear,
    ({ path, query, form, json, headers }) => {
      if (path === '/oauth/authorize')
        return redirectTo(query.redirect_uri, { state: query.state, code: codes.issue(query) });
      if (path === '/oauth/token') {
        const isValid =
          form?.grant_type === 'refresh_token'
            ? form.refresh_token === linear.pair?.refresh_token
            : codes.redeem(form ?? {});
        return isValid && form.client_id ? rotate() : refusal('invalid_grant');
      }
      if (path === '/oauth/revoke')
        return Object.values(linear.pair ?? {}).includes(form?.token)
          ? ((linear.pair = null), {})
          : { status: 400 };
      if (![`Bearer ${linear.pair?.access_token}`, ...linear.apiKeys].includes(headers.authorization))
        return { status: 401, json: {} };
      if (!json?.query.includes('rateLimitStatus')) return { status: 400, json: {} };
      const limits = [
        {
          type: 'requests',
          allowedAmount: 2500,
          remainingAmount: linear.remaining,
          period: 3_600_000,
          reset: Date.now() + 1_800_000,
        },
      ];
      return { json: { data: { rateLimitStatus: { identifier: null, kind: 'k', limits } } } };
    },
  );
}

export function startMonei() {
  const codes = codeBook('code-');
  const monei = { secret: fresh('secret-'), pair: null, overrides: {} };
  const unauthorized = { status: 401, json: { statusCode: 401, message: 'Unauthorized' } };
  return standIn(['https://monei.cc', 'https://api.monei.cc'], monei, ({ path, query, json, headers }) => {
    if (path === '/connect/authorize')
      return redirectTo(query.redirect_uri, { state: query.state, code: codes.issue(query) });
    if (path.includes('/connect/token') && !json) return { status: 415, json: {} };
    if (path === '/api/v1/connect/token') {
      const isValid =
        json.grant_type === 'refresh_token'
          ? json.refresh_token === monei.pair?.refresh_token
          : json.client_secret === monei.secret && codes.redeem(json);
      if (!isValid) return unauthorized;
      monei.pair = { access_token: fresh('mct_'), refresh_token: fresh('mcr_') };
      return { json: { ...monei.pair, token_type: 'Bearer', expires_in: 3600, scopes: ['wallet:read'] } };
    }
    if (path === '/api/v1/connect/token/revoke')
      return Object.values(monei.pair ?? {}).includes(json.token)
        ? ((monei.pair = null), { json: {} })
        : unauthorized;
    if (headers.authorization !== `Bearer ${monei.pair?.access_token}`) return unauthorized;
    return {
      json: {
        statusCode: 200,
        message: 'ok',
        data: { nairaBalance: 15_000.5, subwallets: [{ type: 'fiat', currency: 'USD', balance: 3 }] },
      },
    };
  });
}
