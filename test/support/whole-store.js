/** The home of someone who used all of release 0.3.0: its store, and the tools' settings as it left them. */
import { readFileSync, statSync } from 'node:fs';
import { join, relative } from 'node:path';
import { root } from '../../scripts/run.js';
import { digest } from '../../src/platform/digest.ts';
import { sandbox } from './hooks.js';
import { filesUnder } from './sandbox.js';

export const FIXTURE = join(root, 'test', 'fixtures', 'v2-whole');
export const CAPTURED_HOME = '/home/user';

/** Keys hold the digest of a profile's folder, so they move with the home. */
function relocated(text) {
  const [claude, codex] = ['.claude-work', '.codex-work'].map((name) => join(sandbox.home, name));
  return text
    .replaceAll(CAPTURED_HOME, sandbox.home)
    .replaceAll('d57c268294ed3438', digest(claude.toLowerCase()))
    .replaceAll('354bec345982a48b', digest(codex));
}

export const capturedJson = (name) => JSON.parse(relocated(readFileSync(join(FIXTURE, name), 'utf8')));

/** The fixture leaves out that release's copy of the program, so an empty file takes its place. */
export function restoreWholeStore() {
  const home = join(FIXTURE, 'home');
  process.env.QUOTA_GLANCE_HOME = sandbox.store = join(sandbox.home, '.local', 'share', 'quota-glance');
  for (const file of filesUnder(home))
    sandbox.write(
      relocated(relative(home, file)),
      relocated(readFileSync(file, 'utf8')),
      statSync(file).mode,
    );
  sandbox.write('.local/share/quota-glance/program/b9cb2486185d/cli.cjs', '');
}
