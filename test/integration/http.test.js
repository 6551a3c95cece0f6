import assert from 'node:assert/strict';
import { resolveEndpoint } from '../../src/platform/endpoints.ts';
import { jsonOf, networkFailure, send } from '../../src/platform/http.ts';
import { selfSigned } from '../simulator/simulator.js';
import { serve } from '../support/servers.js';

const get = async (url, signal) =>
  jsonOf(await send(url, { headers: { authorization: 'Bearer secret' }, signal }));

describe('internet requests', () => {
  const faults = {
    hang: 'timeout',
    trickle: 'timeout',
    cut: 'offline',
    portal: 'not-understood',
    deep: 'not-understood',
    huge: 'too-large',
  };
  for (const [fault, code] of Object.entries(faults)) {
    it(`end in "${code}" for a reply that is ${fault}`, async () => {
      const { origin } = await serve(() => fault);
      await assert.rejects(get(origin, AbortSignal.timeout(code === 'timeout' ? 150 : 20_000)), { code });
    });
  }

  it('follow a redirect within the origin, and none out of it', async () => {
    const other = await serve(() => ({ json: {} }));
    const targets = { '/moved': '/here', '/away': other.origin, '/loop': '/loop' };
    const { origin } = await serve(({ path }) =>
      targets[path] ? { status: 307, headers: { location: targets[path] } } : { json: 'here' },
    );
    assert.equal(await get(`${origin}/moved`), 'here');
    for (const path of ['/away', '/loop']) await assert.rejects(get(origin + path), /was not followed/);
    assert.deepEqual(other.requests, []);
  });

  it('read Retry-After as seconds or a date', async () => {
    const values = ['120', new Date(Date.now() + 120_000).toUTCString()];
    const { origin } = await serve(({ path }) => ({
      status: 429,
      headers: { 'retry-after': values[path.slice(1)] },
    }));
    for (const index of [0, 1])
      await assert.rejects(
        get(`${origin}/${index}`),
        ({ handling }) => Math.round(handling.retryAfterMs / 60_000) === 2,
      );
  });

  it('tell a certificate, DNS and a closed port apart', async () => {
    const untrusted = await serve(() => ({ json: {} }), { tls: selfSigned });
    await assert.rejects(get(untrusted.origin.replace('http', 'https')), { code: 'certificate' });
    untrusted.stop();
    await assert.rejects(get(untrusted.origin), { code: 'offline' });
    // A real look-up would leave the machine, so this is the error as Node words it.
    const cause = Object.assign(new Error('getaddrinfo ENOTFOUND proxy.example'), { code: 'ENOTFOUND' });
    assert.equal(networkFailure(new TypeError('fetch failed', { cause }), 'proxy.example').code, 'dns');
  });

  it('need HTTPS', () => {
    for (const url of [
      'http://example.com',
      'http://127.0.0.1.example.com',
      'file:///x',
      'https://me:secret@example.com',
    ]) {
      assert.throws(
        () => resolveEndpoint(url),
        (error) => error.code === 'bad-setting' && !error.message.includes('secret'),
      );
    }
  });

  it('are replaced by loopback origins only', () => {
    process.env.QUOTA_GLANCE_ENDPOINTS = '{"https://example.com":"http://127.0.0.2:81"}';
    assert.equal(resolveEndpoint('https://example.com/a?b=%2B').href, 'http://127.0.0.2:81/a?b=%2B');
    for (const setting of ['{"https://example.com":"https://example.org"}', '[]', 'nonsense']) {
      process.env.QUOTA_GLANCE_ENDPOINTS = setting;
      assert.throws(() => resolveEndpoint('https://example.com'), /QUOTA_GLANCE_ENDPOINTS/);
    }
  });
});
