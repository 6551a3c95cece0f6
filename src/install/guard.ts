/** The launcher that a tool's guard runs. All of a tool's profiles share it. */
import { join } from 'node:path';
import { filesIn, remove } from '../platform/files';
import { writeLauncher } from './launcher';
import { GUARD_PREFIX, guardLauncherPath, GUARDS_FOLDER } from './names';
import { removeProgram } from './program';

export function writeGuardLauncher(storeFolder: string, provider: string, bundleFolder: string): void {
  const path = guardLauncherPath(storeFolder, provider);
  writeLauncher(
    { path, storeFolder, runtime: process.execPath, use: { kind: 'guard', provider } },
    bundleFolder,
  );
}

export function removeGuardLauncher(storeFolder: string, provider: string): void {
  remove(guardLauncherPath(storeFolder, provider));
  const folder = join(storeFolder, GUARDS_FOLDER);
  if (filesIn(folder).some((name) => name.startsWith(GUARD_PREFIX))) return;
  removeProgram(storeFolder, 'guard');
  remove(folder);
}
