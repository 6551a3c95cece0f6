import { homedir } from 'node:os';
import { delimiter, dirname, join } from 'node:path';
import { statusLineKind } from '../../feed/status-line';
import { GUARD_PREFIX, guardLauncherPath } from '../../install/names';
import { isObject } from '../../platform/json';
import { folderNamed } from '../../platform/paths';
import {
  FIGURES,
  RESERVE,
  type Profile,
  type RouteKind,
  type Tool,
  type ToolSettings,
} from '../../profiles/tool';
import { FEED_SOURCE, parseKey } from '../../store/keys';
import { LABEL } from './limits';
import { hasSystemPolicy, restrictionsIn } from './policy';

/** In the `env` of Claude Code's settings, this lists the folders of the plugins to load. */
export const PLUGIN_DIRS = 'CLAUDE_CODE_PLUGIN_DIRS';
export const MOD_FOLDER = 'quota-glance-mod';
export const PLUGIN_FILES = {
  manifest: '.claude-plugin/plugin.json',
  hooks: 'hooks/hooks.json',
  script: 'hooks/register.js',
};

export const statusLine = statusLineKind();

export const mod: RouteKind = {
  id: 'mod',
  purpose: FIGURES,
  entriesIn: (settings) =>
    pluginsNamed(MOD_FOLDER, settings).map((folder) => ({
      storeFolder: dirname(folder),
      files: filesOf(folder),
    })),
  load: async (profile, store) => (await import('./mod/route')).modRoute(profile, store),
};

const guard: RouteKind = {
  id: 'guard',
  purpose: RESERVE,
  isPerProfile: true,
  entriesIn: (settings, profile) =>
    pluginsNamed(guardFolderFor(profile), settings).map((folder) => {
      const storeFolder = dirname(dirname(folder));
      return {
        storeFolder,
        files: filesOf(folder),
        launcher: guardLauncherPath(storeFolder, profile.tool.name),
      };
    }),
  load: async (profile, store) => (await import('./guard/route')).guardRoute(profile, store),
};

export const claudeTool: Tool = {
  name: 'claude',
  label: LABEL,
  provider: 'claude',
  source: FEED_SOURCE,
  usualFolder: () => join(homedir(), '.claude'),
  variable: 'CLAUDE_CONFIG_DIR',
  settingsFile: 'settings.json',
  needsPlainJson: true,
  routes: [statusLine, mod, guard],
  restrictionsIn,
  get systemRestrictions() {
    return hasSystemPolicy() ? async () => (await import('./system-policy')).systemRestrictions() : undefined;
  },
  loadGuard: async () => (await import('./guard/hook')).claudeHook,
};

export function foldersIn(list: unknown): string[] {
  return typeof list === 'string' && list !== '' ? list.split(delimiter) : [];
}

/** The name of a plugin's folder tells ours, whichever store it is in. */
export function nameOfPlugin(folder: string): string {
  return folder.split(/[\\/]/).findLast(Boolean) ?? '';
}

/** Each profile with a reserve has a plugin of its own, so that no other profile is hooked. */
export function guardFolderFor({ key }: Profile): string {
  return GUARD_PREFIX + (parseKey(key)?.mark ?? 'plugin');
}

function pluginsNamed(name: string, { env }: ToolSettings): string[] {
  return foldersIn(isObject(env) && env[PLUGIN_DIRS]).flatMap((folder) =>
    nameOfPlugin(folder) === name ? folderNamed(folder) : [],
  );
}

function filesOf(plugin: string): string[] {
  return Object.values(PLUGIN_FILES).map((file) => join(plugin, file));
}
