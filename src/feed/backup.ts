/** The copy of a tool's settings from before our first edit. It is kept beside them, so it outlives the store. */
import { existsSync, readFileSync, renameSync, statSync } from 'node:fs';
import { remove, replaceFile } from '../platform/files';
import { encodeText } from '../platform/text';
import { readSettingsFile, type SettingsFile } from './settings-file';

export function backupPathOf({ path }: SettingsFile): string {
  return `${path}.quota-glance-backup`;
}

/** An empty file if there is no backup. */
export function backupOf(file: SettingsFile): SettingsFile {
  const { path } = file;
  try {
    return { ...readSettingsFile(backupPathOf(file)), path };
  } catch {
    return { path, text: '', encoding: 'utf8', bom: false, exists: false };
  }
}

/** A backup that was never restored is set aside, not overwritten. `onUndo` is given the reverse of each step. */
export function backUp(file: SettingsFile, onUndo: (step: () => void) => void): void {
  const path = backupPathOf(file);
  if (existsSync(path)) {
    if (readFileSync(path).equals(encodeText(file))) return;
    const aside = `${path}-${Math.floor(statSync(path).mtimeMs)}`;
    renameSync(path, aside);
    onUndo(() => renameSync(aside, path));
  }
  if (!file.exists) return;
  // Settings can hold secrets, so the copy is no more open than they are.
  replaceFile(path, encodeText(file), { mode: statSync(file.path).mode });
  onUndo(() => remove(path));
}
