import { execFile, spawn, type ChildProcess, type ChildProcessWithoutNullStreams } from 'node:child_process';
import { homedir } from 'node:os';
import { KEY_PREFIX } from '../product';
import { systemProgram } from '../system-program';
import { isBatchFile } from './launchers';

const isWindows = process.platform === 'win32';

export interface Launch {
  executable: string;
  args: string[];
  /** Added to this process's own. */
  env?: Record<string, string>;
}

export function startChild({ executable, args, env }: Launch): ChildProcessWithoutNullStreams {
  const inherited = Object.entries(process.env).filter(
    ([name]) => !name.toUpperCase().startsWith(KEY_PREFIX),
  );
  const options = {
    // Away from the workspace, whose own configuration the program would load.
    cwd: homedir(),
    env: { ...Object.fromEntries(inherited), ...env },
    // In a group of its own, so that what a wrapper starts can be ended with it.
    detached: !isWindows,
    windowsHide: true,
  };
  if (!isWindows || !isBatchFile(executable)) return spawn(executable, args, options);
  // No path on Windows has a quote in it, and the arguments are ours.
  const line = [executable, ...args].map((word) => (/^[\w.=-]+$/.test(word) ? word : `"${word}"`)).join(' ');
  return spawn(systemProgram('cmd.exe'), ['/d', '/s', '/c', `"${line}"`], {
    ...options,
    windowsVerbatimArguments: true,
  });
}

export function killTree(child: ChildProcess): void {
  if (child.pid === undefined) return;
  if (isWindows) {
    const args = ['/pid', String(child.pid), '/t', '/f'];
    execFile(systemProgram('taskkill.exe'), args, { windowsHide: true, env: {} }, () => child.kill());
    return;
  }
  try {
    process.kill(-child.pid, 'SIGKILL');
  } catch {
    child.kill('SIGKILL');
  }
}
