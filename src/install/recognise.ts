/** Tells whether a status line's command is ours, and which files it needs. */
import { dirname, join } from 'node:path';
import { textOf } from '../platform/files';

/** Each form that a release has written, and how to take its quoting off. */
const FORMS: [RegExp, (path: string) => string][] = [
  [/^\/bin\/sh '((?:[^']|'\\'')+)'$/, (path) => path.replaceAll("'\\''", "'")],
  [/^\/bin\/sh (\S+)$/, (path) => path],
  [/^powershell -NoProfile -Command "& '((?:[^']|'')+)'"$/, (path) => path.replaceAll("''", "'")],
  [/^powershell -NoProfile -Command ((?:`.|\S)+)$/, (path) => path.replace(/`(.)/g, '$1')],
  [/^(\S+)$/, (path) => path],
];

export interface LauncherName {
  storeFolder: string;
  name: string;
}

/** The launcher that a command of ours runs, in whichever store. */
export function launcherIn(command: string | null): LauncherName | null {
  for (const [form, unquote] of FORMS) {
    const path = unquote(form.exec(command ?? '')?.[1] ?? '');
    const [, storeFolder, name] = /^(.+)\/feeds\/quota-glance-feed-(\w+)\.(?:sh|cmd)$/.exec(path) ?? [];
    if (storeFolder && name) return { storeFolder, name };
  }
  return null;
}

/** Also true of a command that the user wrote, or built around a launcher. */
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
