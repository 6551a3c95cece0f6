import assert from 'node:assert/strict';
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { statusInput } from '../support/claude.js';
import { bundleFolder, runProgram } from '../support/cli.js';
import { sandbox } from '../support/hooks.js';

/** `$1` fills the disk. It prints the exit code of `check` before the lost report, after it, and with room again. */
const SCRIPT = `
  mount -t tmpfs -o size=256k,nr_inodes=64 none "$QUOTA_GLANCE_HOME" || exit
  say() { echo "$1" | "$NODE" "$CLI" feed claude >/dev/null; }
  check() { "$NODE" "$CLI" check --provider claude >/dev/null; echo $?; }
  say "$ROOM"; check
  mkdir "$QUOTA_GLANCE_HOME/filler"; (cd "$QUOTA_GLANCE_HOME/filler" && eval "$1") 2>/dev/null
  say "$SPENT"; check
  rm -r "$QUOTA_GLANCE_HOME/filler"; say "$SPENT"; check
`;

/** Prints a reserve's state and Doctor's word on the store, with room and without. */
const WITH_RESERVE = `
  mount -t tmpfs -o size=2m none "$QUOTA_GLANCE_HOME" || exit
  qg() { "$NODE" "$CLI" "$@" 2>/dev/null; }
  look() { qg reserve | head -n 1; qg doctor claude | grep '^Store'; }
  qg connect claude --yes >/dev/null; qg reserve claude 10 --yes >/dev/null; look
  head -c 4000000 /dev/zero >"$QUOTA_GLANCE_HOME/big" 2>/dev/null; look
`;

// Only Linux lets a test have a small disk of its own.
if (process.platform === 'linux') {
  describe('a reserve on a disk that is really full', () => {
    it('is not in force, and Doctor does not call the store writable', async () => {
      mkdirSync(sandbox.store, { recursive: true });
      const env = { NODE: process.execPath, CLI: join(bundleFolder, 'cli.cjs') };
      const { stdout } = await runProgram(
        'unshare',
        ['--map-root-user', '--mount', 'sh', '-c', WITH_RESERVE],
        { env },
      );
      assert.match(
        stdout,
        /not yet confirmed\.\n.*\(writable\)\n.*not in force\.\n.*\(not writable: no space/,
      );
    });
  });

  describe('a report of 0% on a disk that is really full', () => {
    for (const [what, fill] of Object.entries({
      blocks: 'head -c 1000000 /dev/zero >big',
      files: 'touch $(seq 64)',
    })) {
      it(`is not known while there are no ${what} left, and counts once there are`, async () => {
        mkdirSync(sandbox.store, { recursive: true });
        const env = {
          NODE: process.execPath,
          CLI: join(bundleFolder, 'cli.cjs'),
          ROOM: statusInput(10),
          SPENT: statusInput(100),
        };
        const args = ['--map-root-user', '--mount', 'sh', '-c', SCRIPT, 'sh', fill];
        const { stdout, stderr } = await runProgram('unshare', args, { env });
        assert.equal(stdout, '0\n1\n3\n', stderr);
      });
    }
  });
}
