import { dirname, resolve } from 'node:path';
import envPaths from 'env-paths';

/** The folder that every window, every editor and the CLI share. */
export function storeFolder(): string {
  const override = process.env.QUOTA_GLANCE_HOME;
  return override ? resolve(override) : usualFolder();
}

/** On Windows the library adds a "Data" folder inside the one that has our name. */
function usualFolder(): string {
  const { data } = envPaths('quota-glance', { suffix: '' });
  return process.platform === 'win32' ? dirname(data) : data;
}
