import assert from 'node:assert/strict';
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { sandbox } from '../support/hooks.js';
import { processWindows } from '../support/processes.js';

describe('8 processes that see secrets late', function () {
  this.timeout(240_000);

  async function race(expiries, prepare = () => undefined) {
    const { oidc, logIn, start } = await processWindows();
    const id = await logIn('alice');
    prepare();
    const windows = await Promise.all(
      Array.from({ length: 8 }, (_, index) => start({ lagMs: 60 + index * 30, catchUpMs: 10_000 })),
    );
    for (let expiry = 1; expiry <= expiries; expiry++) {
      oidc.expireAll();
      assert.deepEqual(
        await Promise.all(windows.map((window) => window.order('request', id))),
        Array(8).fill(200),
        `expiry ${expiry}`,
      );
    }
    assert.deepEqual(
      [oidc.presented.length, new Set(oidc.presented).size, oidc.refusals],
      [expiries, expiries, []],
    );
  }

  it('spend each refresh token once through 50 expiries, and sign nobody out', () => race(50));

  it('do so even when the lock keeps nobody out', () =>
    race(15, () => {
      rmSync(join(sandbox.store, 'locks'), { recursive: true });
      writeFileSync(join(sandbox.store, 'locks'), '');
    }));
});
