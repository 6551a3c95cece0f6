/** Which Node a launcher runs. The editor's own spares the user from installing one, but some editors' will not do. */
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { programsNamed } from '../platform/program/find';
import { SECOND } from '../quota/time';
import { isGuiProgram, isTemporary, runtimeOf } from './recognise';

const OLDEST_NODE = 20;

/** The first Node that will do: this process's own, the launcher's present one, or an installed one. Failing that, its own. */
export function runtimeFor(launcher: string, own = process.execPath): string {
  const willDo = (path: string): boolean => !isTemporary(path) && !isGuiProgram(path);
  if (willDo(own)) return own;
  const present = runtimeOf(launcher);
  if (present && willDo(present) && existsSync(present)) return present;
  for (const candidate of programsNamed('node')) {
    const node = nodeBehind(candidate);
    if (node && willDo(node)) return node;
  }
  return own;
}

/** A version manager's `node` is a shim or a link that lasts for one shell, so Node itself is asked where it is. */
function nodeBehind(candidate: string): string | null {
  const script = `parseInt(process.versions.node) >= ${OLDEST_NODE} ? process.execPath : ''`;
  const { status, stdout } = spawnSync(candidate, ['-p', script], {
    cwd: homedir(),
    env: { ...process.env, NODE_OPTIONS: undefined },
    encoding: 'utf8',
    timeout: 3 * SECOND,
    windowsHide: true,
  });
  return (status === 0 && stdout.trim()) || null;
}
