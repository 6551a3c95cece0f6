/** Reads back what we have installed: which launcher a tool's command runs, and what that launcher needs. */
import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';
import { textOf } from '../platform/files';
import { programOnPath } from '../platform/program/find';
import { isGuiProgram, isTemporary } from '../platform/program/node-kinds';
import { phrase, type Phrase } from '../quota/language';
import type { LauncherUse } from './names';

/** Each form of command that a release has written, and how to take its quoting off. */
const FORMS: [RegExp, (path: string) => string][] = [
  [/^\/bin\/sh '((?:[^']|'\\'')+)'$/, (path) => path.replaceAll("'\\''", "'")],
  [/^\/bin\/sh ([\w/.-]+)$/, (path) => path],
  [/^powershell -NoProfile -Command "& '((?:[^']|'')+)'"$/, (path) => path.replaceAll("''", "'")],
  [
    /^powershell -NoProfile -Command "& \('(.+)'\)"$/,
    (path) => path.replace(/'\+\[char\](\d+)\+'/g, (_, code) => String.fromCharCode(Number(code))),
  ],
  [/^& '(.+)'$/, (path) => path.replace(/(['‘-‛])\1/g, '$1')],
  [/^powershell -NoProfile -Command ((?:`.|\S)+)$/, (path) => path.replace(/`(.)/g, '$1')],
  [/^(\S+)$/, (path) => path],
];

export interface LauncherName {
  storeFolder: string;
  name: string;
}

/** The status line's launcher that a command of ours runs, in whichever store. */
export function launcherIn(command: string | null): LauncherName | null {
  const [, storeFolder, name] =
    /^(.+)\/feeds\/quota-glance-feed-(\w+)\.(?:sh|cmd)$/.exec(pathRunBy(command)) ?? [];
  return storeFolder && name ? { storeFolder, name } : null;
}

/** The path in a command of one of our forms. Empty for any other command. */
export function pathRunBy(command: string | null): string {
  return FORMS.map(([form, unquote]) => unquote(form.exec(command ?? '')?.[1] ?? '')).find(Boolean) ?? '';
}

/** True for our status line, and for a command that the user has built around it. */
export function runsFeed(command: string | null): boolean {
  return /quota-glance(?:-feed-\w+\.(?:sh|cmd)|\S* +feed +\w+(?: +--debug)?\s*$)/.test(command ?? '');
}

/** A launcher, the entry point beside it, and the program that this loads. Older releases' entry points load none. */
export function filesRunBy(launcher: string): string[] {
  const entryName = /(?:quota-glance|feed)\.cjs/.exec(textOf(launcher) ?? '')?.[0];
  if (!entryName) return [launcher];
  const entryPoint = join(dirname(launcher), entryName);
  const program = /^require\('([^']+)'\)/.exec(textOf(entryPoint) ?? '')?.[1];
  return [launcher, entryPoint, ...(program ? [join(dirname(launcher), program)] : [])];
}

/** The Node that a launcher would try first, if that is gone and there is no other. */
export function missingRuntimeOf(launcher: string): string | null {
  const runtime = runtimeOf(launcher);
  return !runtime || existsSync(runtime) || programOnPath('node') ? null : runtime;
}

/** The Node that a launcher tries first. Null for a file that is not one of ours. */
export function runtimeOf(launcher: string): string | null {
  const [, inShell, inBatch] = /^node='?(.*?)'?$|^set "runtime=(.*)"/m.exec(textOf(launcher) ?? '') ?? [];
  return (
    inShell?.replaceAll("'\\''", "'") ??
    inBatch?.replace('%USERPROFILE%', homedir).replaceAll('%%', '%') ??
    null
  );
}

/** What will not work for a launcher that runs on this Node. */
export function shortcomingOf(runtime: string | null, use: LauncherUse): Phrase | null {
  if (runtime && isTemporary(runtime))
    return phrase(
      'It will work only while the editor is open, whose own Node is gone when it closes. To mend that, install Node 20 or later and restart the editor.',
    );
  if (!runtime || !isGuiProgram(runtime) || use === 'statusLine' || use === 'recorder') return null;
  return use === 'guard'
    ? phrase(
        'An update of the editor can let a waiting request go. To mend that, install Node 20 or later and restart the editor.',
      )
    : phrase(
        'It cannot ask questions, so add --yes, and it may garble some characters. To mend that, install Node 20 or later and restart the editor.',
      );
}
