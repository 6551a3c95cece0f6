import { join } from 'node:path';

/** The store's folder for the status lines' launchers, and the records of what each replaced. */
export const FEEDS_FOLDER = 'feeds';
/** Tells `quota-glance feed` which profile's launcher started it. */
export const LAUNCHER_VARIABLE = 'QUOTA_GLANCE_LAUNCHER';
export const LAUNCHER_PREFIX = 'quota-glance-feed-';

export function launcherFile(profile: string, platform = process.platform): string {
  return `${LAUNCHER_PREFIX}${profile}.${platform === 'win32' ? 'cmd' : 'sh'}`;
}

export function launcherPath(storeFolder: string, profile: string): string {
  return join(storeFolder, FEEDS_FOLDER, launcherFile(profile));
}
