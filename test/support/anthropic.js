/** Stands in for Anthropic's hosts, behind a loopback proxy, for the real Claude Code. */
import { sandbox } from './hooks.js';
import { certificateFor, startProxy } from './proxy.js';
import { serve } from './servers.js';

const tls = await certificateFor('api.anthropic.com', 'platform.claude.com');

export const USAGE_PATH = '/api/oauth/usage';
export const TOKEN_PATH = '/v1/oauth/token';

/** It answers with its `usage` and its other `replies` by path, and renews a token once its `renewal` has resolved. Each refresh token is good once. */
export async function startAnthropic() {
  const spent = new Set();
  const anthropic = { usage: undefined, replies: {}, renewal: Promise.resolve() };
  async function renew({ refresh_token }) {
    if (spent.has(refresh_token)) return { status: 400, json: { error: 'invalid_grant' } };
    spent.add(refresh_token);
    await anthropic.renewal;
    const tokens = { access_token: 'made-up-2', refresh_token: `${refresh_token}+` };
    return { json: { ...tokens, expires_in: 28_800, scope: 'user:inference user:profile' } };
  }
  const server = await serve(
    ({ path, json }) =>
      path === TOKEN_PATH ? renew(json) : path === USAGE_PATH ? anthropic.usage : anthropic.replies[path],
    { tls },
  );

  const { env } = await startProxy(server, tls);
  return Object.assign(anthropic, { env, requests: server.requests, to: server.to });
}

/** Signs the sandbox's usual profile in with made-up tokens, and returns the file that holds them. */
export function signInClaude({ expiresInMs = 3_600_000, subscriptionType = 'max', accountUuid = 'u' } = {}) {
  const oauthAccount = {
    accountUuid,
    emailAddress: 'a@example.com',
    organizationUuid: 'o',
    organizationName: 'Acme',
  };
  sandbox.write('.claude.json', JSON.stringify({ oauthAccount }));
  const claudeAiOauth = {
    accessToken: 'made-up-1',
    refreshToken: 'made-up-r',
    expiresAt: Date.now() + expiresInMs,
    scopes: ['user:inference', 'user:profile'],
    subscriptionType,
  };
  return sandbox.write('.claude/.credentials.json', JSON.stringify({ claudeAiOauth }));
}
