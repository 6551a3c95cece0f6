/** A real authorization server, with PKCE required, rotation and reuse detection, and a gateway behind it. */
import { generateKeyPairSync } from 'node:crypto';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { answer } from './faults.js';
import { listen } from './servers.js';

// It prefers a newer Node, and says so on loading.
const { warn } = console;
console.warn = () => undefined;
const { default: Provider } = await import('oidc-provider');
console.warn = warn;

const key = generateKeyPairSync('rsa', { modulusLength: 2048 }).privateKey.export({ format: 'jwk' });

/** The library's own memory store is one small cache for all servers, and would forget spent tokens. */
function memoryAdapter() {
  const entries = new Map();
  return (model) => {
    const findBy = (field) => async (value) =>
      [...entries].find(([id, entry]) => id.startsWith(`${model}:`) && entry[field] === value)?.[1];
    return {
      upsert: async (id, payload) => void entries.set(`${model}:${id}`, payload),
      find: async (id) => entries.get(`${model}:${id}`),
      findByUid: findBy('uid'),
      findByUserCode: findBy('userCode'),
      consume: async (id) => void (entries.get(`${model}:${id}`).consumed = Math.floor(Date.now() / 1000)),
      destroy: async (id) => void entries.delete(`${model}:${id}`),
      async revokeByGrantId(grantId) {
        for (const [id, entry] of entries)
          if (entry.grantId === grantId && id.startsWith(`${model}:`)) entries.delete(id);
      },
    };
  };
}

export async function startOidc({ accessTokenSeconds = 3600, acceptsRedirect } = {}) {
  const server = createServer();
  const { origin, stop } = await listen(server);
  const oidc = {
    origin,
    stop,
    account: 'alice',
    denies: false,
    withholds: [],
    /** A further login joins the last one's grant while that lives, as it does in a browser with a session. */
    reusesGrant: false,
    spent: 25,
    /** Replies that stand in for a path's real ones, or functions that may delay them. */
    overrides: {},
    tokens: [],
    presented: [],
    refusals: [],
    expired: new Set(),
    /** Makes the gateway answer 401 to every access token so far. */
    expireAll: () => oidc.tokens.forEach((token) => oidc.expired.add(token)),
  };

  const page = (ctx, form = '') =>
    (ctx.body = `<!doctype html><title>Login</title>${form}<button form="${/id="([^"]+)"/.exec(form)?.[1]}">Continue</button>`);
  const provider = new Provider(origin, {
    adapter: memoryAdapter(),
    clients: [
      {
        client_id: 'glance',
        application_type: 'native',
        token_endpoint_auth_method: 'none',
        grant_types: ['authorization_code', 'refresh_token', 'urn:ietf:params:oauth:grant-type:device_code'],
        redirect_uris: ['http://127.0.0.1/callback'],
      },
    ],
    jwks: { keys: [key] },
    cookies: { keys: ['test'] },
    scopes: ['openid', 'offline_access', 'quota'],
    claims: { email: ['email'] },
    conformIdTokenClaims: false,
    pkce: { required: () => true },
    rotateRefreshToken: true,
    clientBasedCORS: () => false,
    renderError: (ctx, out) => (ctx.body = JSON.stringify(out)),
    findAccount: (ctx, id) => ({ accountId: id, claims: () => ({ sub: id, email: `${id}@example.com` }) }),
    ttl: {
      AccessToken: accessTokenSeconds,
      ...Object.fromEntries(
        ['RefreshToken', 'IdToken', 'Grant', 'Session', 'Interaction', 'DeviceCode'].map((name) => [
          name,
          3600,
        ]),
      ),
    },
    features: {
      devInteractions: { enabled: false },
      revocation: { enabled: true, allowedPolicy: () => true },
      deviceFlow: {
        enabled: true,
        userCodeInputSource: (ctx) => page(ctx),
        userCodeConfirmSource: page,
        successSource: (ctx) => (ctx.body = 'Done'),
      },
    },
  });
  // An editor's callback differs for each window, so it cannot be registered to the letter.
  const { redirectUriAllowed } = provider.Client.prototype;
  provider.Client.prototype.redirectUriAllowed = function (uri) {
    return acceptsRedirect?.test(uri) || redirectUriAllowed.call(this, uri);
  };
  provider.use(async (ctx, next) => {
    await next();
    if (ctx.oidc?.params?.refresh_token) oidc.presented.push(ctx.oidc.params.refresh_token);
    if (ctx.path === '/token')
      oidc.tokens.push(
        ...['access_token', 'refresh_token', 'id_token'].flatMap((name) => ctx.body?.[name] ?? []),
      );
    if (ctx.path === '/token' && ctx.body?.error) oidc.refusals.push(ctx.body.error);
    if (ctx.path === '/device/auth' && ctx.body?.device_code) ctx.body.interval = 0.05;
    await oidc.afterHandling?.(ctx);
  });

  let lastGrantId;
  async function consent(request, response) {
    const { params } = await provider.interactionDetails(request, response);
    if (oidc.denies) return provider.interactionFinished(request, response, { error: 'access_denied' });
    const earlier = oidc.reusesGrant && (await provider.Grant.find(lastGrantId));
    const grant = earlier || new provider.Grant({ accountId: oidc.account, clientId: params.client_id });
    grant.addOIDCScope(params.scope);
    if (oidc.withholds.length > 0) grant.rejectOIDCScope(oidc.withholds.join(' '));
    return provider.interactionFinished(request, response, {
      login: { accountId: oidc.account },
      consent: { grantId: (lastGrantId = await grant.save()) },
    });
  }

  async function gateway(request) {
    const token = request.headers.authorization?.replace('Bearer ', '');
    if (oidc.expired.has(token) || !(await provider.AccessToken.find(token)))
      return { status: 401, json: {} };
    const resets_at = new Date(Date.now() + 20 * 86_400_000).toISOString();
    return {
      json: { budgets: [{ name: 'Team', spent: oidc.spent, limit: 100, period_days: 30, resets_at }] },
    };
  }

  const handle = provider.callback();
  server.on('request', async (request, response) => {
    const path = request.url.split('?')[0];
    if (oidc.overrides[path]) return text(request).then(() => answer(response, oidc.overrides[path]));
    if (path === '/v1/quota') return answer(response, await gateway(request));
    return path.startsWith('/interaction/') ? consent(request, response) : handle(request, response);
  });

  oidc.isLive = async (token) =>
    Boolean((await provider.AccessToken.find(token)) ?? (await provider.RefreshToken.find(token))?.isValid);
  return oidc;
}
