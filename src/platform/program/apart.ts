/**
 * Runs a program that must never be interrupted. It has a process group of its own and files in place of pipes, so
 * nothing that ends this process reaches it. Its id is left in its folder, where the next run finds it.
 */
import type { ChildProcess } from 'node:child_process';
import { closeSync, openSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { MINUTE, SECOND } from '../../quota/time';
import { pause } from '../clock';
import { HOST_ID } from '../digest';
import { OutOfReach, causeOf, timedOut } from '../errors';
import { orNull, v } from '../fields';
import { makeFolder, remove, textOf } from '../files';
import { parseJson } from '../json';
import { orElse } from '../or-else';
import { systemProcesses } from '../processes';
import { isAlive } from '../processes/table';
import { cannotStart, killGroup, spawnProgram, type Launch } from './child';

const HUNG_AFTER = 5 * MINUTE;
/** One that only looks hung, because the computer slept, gets this long to finish. */
const LAST_CHANCE = 35 * SECOND;
const POLL = 250;

const recordSchema = orNull(
  v.object({
    pid: v.pipe(v.number(), v.integer(), v.minValue(2)),
    host: v.string(),
    startedAt: v.number(),
    program: v.string(),
    args: v.pipe(v.string(), v.nonEmpty()),
  }),
);
type RunRecord = NonNullable<v.InferOutput<typeof recordSchema>>;

export interface Apart {
  name: string;
  /** Only one program runs in it at a time. The caller holds a lock on it. */
  folder: string;
  /** Ends the wait, and never the program. */
  signal: AbortSignal;
  lastChanceMs?: number;
}

export interface Ending {
  /** Its stdout and stderr. */
  output: string;
  /** Undefined if it is still running, and null if a signal ended it. */
  code: number | null | undefined;
}

export async function runApart(launch: Launch, input: string, apart: Apart): Promise<Ending> {
  const { name, folder, signal } = apart;
  await outlastEarlier(apart);
  if (signal.aborted) throw timedOut(name);
  const child = start(launch, input, apart);
  const code = await new Promise<Ending['code']>((resolve, reject) => {
    child.on('exit', resolve).on('error', (error) => reject(cannotStart(launch, name, error)));
    signal.addEventListener('abort', () => resolve(undefined));
  }).finally(() => child.unref());

  const output = textOf(join(folder, 'output')) ?? '';
  if (code !== undefined) orElse(undefined, () => remove(folder));
  return { output, code };
}

/** Deletes what a run that nobody waited for has printed, and leaves the program alone. */
export function forgetOutput(folder: string): void {
  orElse(undefined, () => remove(join(folder, 'output')));
}

function start(launch: Launch, input: string, { name, folder }: Apart): ChildProcess {
  const files = prepare(folder, input);
  try {
    const stdio = [files.input, files.output, files.output];
    const child = spawnProgram(launch, { cwd: files.cwd, detached: true, stdio });
    const program = basename(launch.executable);
    const record = {
      pid: child.pid,
      host: HOST_ID,
      startedAt: Date.now(),
      program,
      args: launch.args.join(' '),
    };
    orElse(undefined, () => writeFileSync(join(folder, 'run.json'), JSON.stringify(record)));
    return child;
  } catch (error) {
    throw cannotStart(launch, name, error);
  } finally {
    closeSync(files.input);
    closeSync(files.output);
  }
}

function prepare(folder: string, input: string): { cwd: string; input: number; output: number } {
  try {
    // An empty working folder has no project's settings for the program to load.
    const cwd = join(folder, 'empty');
    makeFolder(cwd);
    writeFileSync(join(folder, 'input'), input);
    return {
      cwd,
      input: openSync(join(folder, 'input'), 'r'),
      output: openSync(join(folder, 'output'), 'w', 0o600),
    };
  } catch (error) {
    throw new OutOfReach(
      'storage',
      'The folder {0} cannot be written ({1}). Free some space, fix its permissions, or set QUOTA_GLANCE_HOME.',
      folder,
      causeOf(error),
    );
  }
}

/** Waits for a program that an earlier run left behind, and kills it only if it has hung for minutes. */
async function outlastEarlier({ folder, signal, lastChanceMs = LAST_CHANCE }: Apart): Promise<void> {
  const began = performance.now();
  while (!signal.aborted) {
    const earlier = v.parse(recordSchema, parseJson(textOf(join(folder, 'run.json')) ?? ''));
    if (!earlier) return;
    const isHung = Math.abs(Date.now() - earlier.startedAt) > HUNG_AFTER;
    // Null for a process that cannot be seen, as on another computer. That one is waited for, and never ended.
    const isThere = earlier.host === HOST_ID ? await isRunning(earlier, signal).catch(() => null) : null;
    if (isThere === false || (isThere === null && isHung)) return;
    if (isHung && performance.now() - began >= lastChanceMs) killGroup(earlier.pid);
    await pause(POLL, signal);
  }
}

/** A process id is used again, so the command line must be ours too. */
async function isRunning({ pid, program, args }: RunRecord, signal: AbortSignal): Promise<boolean> {
  if (!isAlive(pid)) return false;
  // Behind a wrapper it has any name. Only Windows is slow to list them all, and its wrappers are batch files.
  const names = process.platform === 'win32' ? [program.replace(/\W/g, '_'), 'cmd'] : [''];
  const processes = await systemProcesses().find(names, signal);
  return processes.some((each) => each.pid === pid && each.commandLine.includes(args));
}
