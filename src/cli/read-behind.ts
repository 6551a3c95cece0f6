/** For a command that must not wait for a read: the read runs in a process of its own, which outlives it. */
import type { ChildProcess } from 'node:child_process';
import { homedir } from 'node:os';
import { join } from 'node:path';
import type { Channel } from '../accounts/channels';
import { makeFolder, modifiedAt, replaceFile } from '../platform/files';
import type { Store } from '../store/store';

/** Such a command runs all day, so a run must not count as the user coming back, which would skip the backoff. */
export const ALWAYS_THERE = { openedAt: 0, returnedAt: 0 };

/** Allows one read in that time. A tool that is not running stays due, and would cost a process at every run. */
export function takeTurn(store: Store, name: string, everyMs: number): boolean {
  const folder = join(store.folder, 'line');
  const stamp = join(folder, name);
  if (Math.abs(Date.now() - modifiedAt(stamp)) < everyMs) return false;
  try {
    makeFolder(folder);
    replaceFile(stamp, '', { fsync: false });
    return true;
  } catch (error) {
    store.onFailure(error);
    return false;
  }
}

export async function readBehind(args: string[], store: Store, channels: Channel[]): Promise<ChildProcess> {
  const { spawn } = await import('node:child_process');
  // It starts in another folder, where a relative path would lead elsewhere.
  const homes = channels.flatMap(({ source }) => source?.homes ?? []);
  const named = homes.filter(({ variable }) => process.env[variable]);
  const folders = Object.fromEntries(named.map((each) => [each.variable, each.own()]));
  const env = { ...process.env, ...folders, QUOTA_GLANCE_HOME: store.folder };
  const options = { cwd: homedir(), env, detached: true, stdio: 'ignore', windowsHide: true } as const;
  const child = spawn(process.execPath, [join(__dirname, 'cli.cjs'), ...args], options).on(
    'error',
    store.onFailure,
  );
  child.unref();
  return child;
}
