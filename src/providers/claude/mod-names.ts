import { delimiter } from 'node:path';

/** In the `env` of Claude Code's settings, it lists the folders of the plugins to load. */
export const PLUGIN_DIRS = 'CLAUDE_CODE_PLUGIN_DIRS';
export const MOD_FOLDER = 'quota-glance-mod';
export const MOD_FILES = {
  manifest: '.claude-plugin/plugin.json',
  hooks: 'hooks/hooks.json',
  script: 'hooks/register.js',
};

export function foldersIn(list: unknown): string[] {
  return typeof list === 'string' && list !== '' ? list.split(delimiter) : [];
}

export function isMod(folder: string): boolean {
  return folder.split(/[\\/]/).findLast(Boolean) === MOD_FOLDER;
}
