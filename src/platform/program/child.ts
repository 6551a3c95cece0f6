import {
  execFile,
  spawn,
  type ChildProcess,
  type ChildProcessWithoutNullStreams,
  type SpawnOptions,
} from 'node:child_process';
import { homedir } from 'node:os';
import { OutOfReach, causeOf } from '../errors';
import { KEY_PREFIX } from '../product';
import { systemProgram } from '../system-program';
import { isBatchFile } from './launchers';

const isWindows = process.platform === 'win32';

export interface Launch {
  executable: string;
  args: string[];
  /** Added to this process's own. A variable that is undefined here is taken out. */
  env?: Record<string, string | undefined>;
}

export function startChild(launch: Launch): ChildProcessWithoutNullStreams {
  return spawnProgram(launch, {
    // Away from the workspace, whose own configuration the program would load.
    cwd: homedir(),
    // In a group of its own, so that what a wrapper starts can be ended with it.
    detached: !isWindows,
  }) as ChildProcessWithoutNullStreams;
}

export function spawnProgram({ executable, args, env }: Launch, given: SpawnOptions): ChildProcess {
  const inherited = Object.entries(process.env).filter(
    ([name]) => !name.toUpperCase().startsWith(KEY_PREFIX),
  );
  const options = { ...given, env: { ...Object.fromEntries(inherited), ...env }, windowsHide: true };
  if (!isWindows || !isBatchFile(executable)) return spawn(executable, args, options);
  // No path on Windows has a quote in it, and the arguments are ours.
  const line = [executable, ...args].map((word) => (/^[\w.=-]+$/.test(word) ? word : `"${word}"`)).join(' ');
  return spawn(systemProgram('cmd.exe'), ['/d', '/s', '/c', `"${line}"`], {
    ...options,
    windowsVerbatimArguments: true,
  });
}

export function cannotStart({ executable }: Launch, name: string, error: unknown): OutOfReach {
  return new OutOfReach(
    'not-installed',
    '{0} could not be started ({1}). Reinstall {2}.',
    executable,
    causeOf(error),
    name,
  );
}

export function killTree(child: ChildProcess): void {
  if (child.pid !== undefined) killGroup(child.pid, () => child.kill('SIGKILL'));
}

/** Ends a process and all that it has started. `fallback` runs where that may have failed. */
export function killGroup(pid: number, fallback = (): unknown => undefined): void {
  if (isWindows) {
    const args = ['/pid', String(pid), '/t', '/f'];
    execFile(systemProgram('taskkill.exe'), args, { windowsHide: true, env: {} }, fallback);
    return;
  }
  try {
    process.kill(-pid, 'SIGKILL');
  } catch {
    fallback();
  }
}

/** Something that the child started may hold its output open, and so keep us running. What has ended closes itself. */
export function stopReading({ stdout, stderr }: ChildProcess): void {
  for (const output of [stdout, stderr]) if (!output?.readableEnded) output?.destroy();
}
