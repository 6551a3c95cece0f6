/** Writes our entries to a tool's settings file, and takes them out again. */
import { mkdirSync } from 'node:fs';
import { dirname } from 'node:path';
import { causeOf } from '../platform/errors';
import { remove, removeLeftovers, replaceFile } from '../platform/files';
import { orElse } from '../platform/or-else';
import { encodeText } from '../platform/text';
import { t } from '../quota/language';
import type { Backup } from './backup';
import { demandWritable, leftAlone, type SettingsFile } from './settings-file';

/** An entry of ours in a tool's settings, and the files that the entry names. */
export interface Route {
  /** Whether the file has our entry, whichever store it points to. */
  isIn(file: SettingsFile): boolean;
  added(file: SettingsFile): SettingsFile;
  /** Points an existing entry to this store, and keeps any switches that the user has set since. */
  repaired(file: SettingsFile): SettingsFile;
  removed(file: SettingsFile, original: SettingsFile): SettingsFile;
  /** Describes the change, for the user to agree to. */
  explain(file: SettingsFile): string[];
  /** Writes the files that the entry names. `file` is as it was before the entry was added or repaired. */
  install(file: SettingsFile, original: SettingsFile, bundleFolder: string): void;
  uninstall(): void;
}

type OnUndo = (step: () => void) => void;

/** Each step of the work gives `onUndo` its reverse. Those run if a later one throws, or when the result is called. */
export function wholeOrNot(work: (onUndo: OnUndo) => void): () => void {
  const steps: (() => void)[] = [];
  const undo = (): void => steps.toReversed().forEach((step) => orElse(undefined, step));
  try {
    work((step) => steps.push(step));
    return undo;
  } catch (error) {
    undo();
    throw error;
  }
}

export function writeEdit(
  file: SettingsFile,
  after: SettingsFile,
  backup: Backup | null,
  onUndo: OnUndo,
): void {
  removeLeftovers(file.path);
  writing(file, () => backup?.make(file, onUndo));
  write(after);
  onUndo(() => (file.exists ? write(file) : remove(file.path)));
}

/** Renews those of the routes that the file has. */
export function repair(file: SettingsFile, all: Route[], backup: Backup, bundleFolder: string): void {
  removeLeftovers(file.path);
  const routes = all.filter((route) => route.isIn(file));
  for (const route of routes) route.install(file, backup.read(), bundleFolder);
  const after = routes.reduce((each, route) => route.repaired(each), file);
  if (after.text !== file.text) write(after);
}

/**
 * Restores the file whole if nothing else in it has changed, and otherwise only what was ours. Says whether it had any
 * of the routes.
 */
export function restore(
  file: SettingsFile,
  all: Route[],
  original: SettingsFile,
  isCreated: boolean,
): boolean {
  removeLeftovers(file.path);
  const routes = all.filter((route) => route.isIn(file));
  if (routes.length === 0) return false;
  const withoutOurs = (from: SettingsFile): SettingsFile =>
    routes.reduce((each, route) => (route.isIn(each) ? route.removed(each, original) : each), from);

  demandWritable(file);
  const undone = withoutOurs(file);
  const isUntouched =
    (original.exists || isCreated) &&
    withoutOurs(routes.reduce((each, route) => route.added(each), original)).text === undone.text;
  if (isUntouched && !original.exists) writing(file, () => remove(file.path));
  else write(isUntouched ? withoutOurs(original) : undone);
  return true;
}

function write(file: SettingsFile): void {
  demandWritable(file);
  writing(file, () => {
    mkdirSync(dirname(file.path), { recursive: true });
    replaceFile(file.path, encodeText(file));
  });
}

function writing({ path }: SettingsFile, work: () => void): void {
  try {
    work();
  } catch (error) {
    throw leftAlone(path, t('it cannot be written ({0})', causeOf(error)));
  }
}
