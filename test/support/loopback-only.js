import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { networkInterfaces } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { root } from '../../scripts/run.js';
import { ISOLATED } from '../hosts/isolated.js';
import { machineEnv } from './hooks.js';

/** Sends whatever else a vendor's program might call to a closed port. Outside Linux it is the only guard. */
export const DEAD_PROXY = {
  HTTP_PROXY: 'http://127.0.0.1:9',
  HTTPS_PROXY: 'http://127.0.0.1:9',
  NO_PROXY: '127.0.0.1,127.0.0.2',
};

/** A `describe` for a vendor's own program. On Linux its file is run again in a network with only loopback. */
export function describeOnLoopbackOnly(fileUrl, title, body) {
  const addresses = Object.values(networkInterfaces()).flat();
  const isIsolated = machineEnv.LOOPBACK_ONLY && addresses.every(({ internal }) => internal);
  if (isIsolated || process.platform !== 'linux') return describe(title, body);

  describe(title, () => {
    it('passes its tests where only loopback can be reached', () => {
      assert.ok(!machineEnv.LOOPBACK_ONLY, 'The new network namespace has more than loopback in it.');
      const mocha = [process.execPath, join(root, 'node_modules', 'mocha', 'bin', 'mocha.js')];
      const { status, error, stdout, stderr } = spawnSync(
        'unshare',
        [...ISOLATED, ...mocha, fileURLToPath(fileUrl), '--fail-zero', '--fgrep', title],
        { cwd: root, encoding: 'utf8', env: { ...machineEnv, LOOPBACK_ONLY: '1' } },
      );
      assert.ifError(error);
      assert.equal(status, 0, stdout + stderr);
    }).timeout(0);
  });
}
