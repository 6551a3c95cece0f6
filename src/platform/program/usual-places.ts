/** An editor that is started from the desktop lacks much of the shell's PATH, so these are searched too. */
import { homedir } from 'node:os';
import { join } from 'node:path';
import { filesIn } from '../files';
import type { Machine } from './launchers';

/** The folders in which installers and package managers put commands. */
export function usualFolders({ platform }: Machine): string[] {
  if (platform === 'win32') {
    const roaming = process.env.APPDATA || inHome('AppData/Roaming');
    return [
      ...['.local/bin', '.bun/bin', 'scoop/shims'].map(inHome),
      ...['npm', 'fnm/aliases/default'].map((folder) => join(roaming, folder)),
      ...['Microsoft/WinGet/Links', 'pnpm', 'pnpm/bin', 'Volta/bin'].map(inLocalAppData),
    ];
  }
  const data = platform === 'darwin' ? 'Library' : '.local/share';
  const fnm = platform === 'darwin' ? 'Library/Application Support/fnm' : '.local/share/fnm';
  return [
    ...['.local/bin', 'bin', '.npm-global/bin', '.bun/bin', '.volta/bin'].map(inHome),
    ...[`${data}/pnpm`, `${data}/pnpm/bin`, `${fnm}/aliases/default/bin`].map(inHome),
    ...['/opt/homebrew/bin', '/usr/local/bin', '/home/linuxbrew/.linuxbrew/bin'].map(onSystem),
    ...['.nvm/versions/node', '.asdf/installs/nodejs'].flatMap((folder) =>
      newestFirst(inHome(folder)).map((version) => join(version, 'bin')),
    ),
    inHome('.local/share/mise/shims'),
  ];
}

export function inHome(path: string): string {
  return join(homedir(), path);
}

export function inLocalAppData(path: string): string {
  return join(process.env.LOCALAPPDATA || inHome('AppData/Local'), path);
}

/** A path outside the home folder. Tests move these into a folder of their own, away from the real programs. */
export function onSystem(path: string): string {
  return join(process.env.QUOTA_GLANCE_SEARCH_IN ?? '', path);
}

/** The subfolders of one that has a folder for each version. */
export function newestFirst(folder: string): string[] {
  return filesIn(folder)
    .sort((a, b) => b.localeCompare(a, 'en', { numeric: true }))
    .map((name) => join(folder, name));
}
