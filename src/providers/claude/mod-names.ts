import { delimiter } from 'node:path';
import { GUARD_PREFIX } from '../../install/names';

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

/** The name of a plugin's folder tells ours, whichever store it is in. */
export function nameOfPlugin(folder: string): string {
  return folder.split(/[\\/]/).findLast(Boolean) ?? '';
}

export function isMod(folder: string): boolean {
  return nameOfPlugin(folder) === MOD_FOLDER;
}

export function isOurPlugin(folder: string): boolean {
  return isMod(folder) || nameOfPlugin(folder).startsWith(GUARD_PREFIX);
}

/** Each profile with a reserve has a plugin of its own, so that no other profile is hooked. */
export function guardPluginFor(reserveKey: string): string {
  return GUARD_PREFIX + (profileIn(reserveKey) ?? 'plugin');
}

/** Claude Code shows this before each of the plugin's lines, and cuts it short. */
export function guardTitleFor(reserveKey: string): string {
  return ['quota-reserve', profileIn(reserveKey) ?? []].flat().join('-');
}

/** Undefined for the first profile. */
function profileIn(reserveKey: string): string | undefined {
  return reserveKey.split('.')[2];
}
