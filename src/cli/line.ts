import { homedir } from 'node:os';
import { join } from 'node:path';
import type { Channel } from '../accounts/channels';
import { makeFolder, modifiedAt, replaceFile } from '../platform/files';
import { plainLine } from '../platform/text';
import { MINUTE } from '../quota/time';
import type { Scene } from '../view/scene';
import { statusItemOf } from '../view/status-item';
import { print } from './output';
import type { Run } from './run';
import { exitCodeOf } from './show';

/** A shell prompt runs this all day, so a run must not count as the user coming back, which would skip the backoff. */
const ALWAYS_THERE = { openedAt: 0, returnedAt: 0 };

/** Prints what is stored. What is due is read by a process of its own, for the next time. */
export async function line(run: Run): Promise<number> {
  const reader = run.reader(() => ALWAYS_THERE);
  const channels = reader.channels();
  const scene = run.scene(reader.entries(channels));
  print(lineOf(scene));
  // A key from the environment is never passed to a child process, so its channel cannot be read in the background.
  const isDue = channels.some((each) => !each.givenKey && reader.dueAt(each, scene.now) <= scene.now);
  if (isDue && takeTurn(run, scene.now)) await readBehind(run, channels);
  return exitCodeOf(scene);
}

export async function readDue(run: Run): Promise<number> {
  await run.read(run.reader(() => ALWAYS_THERE));
  return 0;
}

/** The status bar's text, without its icons. */
export function lineOf(scene: Scene): string {
  const { text } = statusItemOf({ ...scene, display: { ...scene.display, iconOnly: false } });
  return plainLine(text.replace(/\$\([\w~-]+\) ?/g, ''));
}

/**
 * Allows one background read a minute. A tool that is not running stays due, and would cost a process at every prompt.
 */
function takeTurn({ store, wanted }: Run, now: number): boolean {
  const folder = join(store.folder, 'line');
  const stamp = join(folder, `read-${wanted.join('+') || 'all'}`);
  if (Math.abs(now - modifiedAt(stamp)) < MINUTE) return false;
  try {
    makeFolder(folder);
    replaceFile(stamp, '', { fsync: false });
    return true;
  } catch (error) {
    store.onFailure(error);
    return false;
  }
}

async function readBehind({ wanted, store, log }: Run, channels: Channel[]): Promise<void> {
  const { spawn } = await import('node:child_process');
  log.debug('Reading in the background, for the next time.');
  const args = [join(__dirname, 'cli.cjs'), 'read-due', ...wanted.map((id) => `--provider=${id}`)];
  // It starts in another folder, where a relative path would lead elsewhere.
  const homes = channels.flatMap(({ source }) => source?.homes ?? []);
  const named = homes.filter(({ variable }) => process.env[variable]);
  const folders = Object.fromEntries(named.map((each) => [each.variable, each.own()]));
  const env = { ...process.env, ...folders, QUOTA_GLANCE_HOME: store.folder };
  spawn(process.execPath, args, { cwd: homedir(), env, detached: true, stdio: 'ignore', windowsHide: true })
    .on('error', ({ message }) => log.debug(message))
    .unref();
}
