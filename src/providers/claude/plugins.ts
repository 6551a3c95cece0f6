/** Our plugins' place in Claude Code's settings, and their files. */
import { delimiter, join } from 'node:path';
import type { Route } from '../../feed/routes';
import { leftAlone, valueAt, withFields, withValue, type SettingsFile } from '../../feed/settings-file';
import { isFromNewerRelease, stamped, writeIfChanged } from '../../install/copies';
import { isObject } from '../../platform/json';
import { t } from '../../quota/language';
import type { Store } from '../../store/store';
import { foldersIn, isOurPlugin, MOD_FILES, nameOfPlugin, PLUGIN_DIRS } from './mod-names';

/**
 * The setting takes the place of an exported variable of its name, so that variable's folders are copied into it. This
 * lists them beside it, so that they can be taken out again even when the store is gone.
 */
const COPIED_DIRS = 'QUOTA_GLANCE_COPIED_DIRS';

export interface Plugin {
  folder: string;
  name: string;
  description: string;
  script: string;
  /** What it does, for the user to agree to. */
  effect: string;
}

/** A plugin's path goes in a list with PATH's separator. */
export function canHoldPlugins(store: Store): boolean {
  return !store.folder.includes(delimiter);
}

export function hasPlugin(file: Pick<SettingsFile, 'text'>, folderName: string): boolean {
  return entriesIn(file).some((entry) => nameOfPlugin(entry) === folderName);
}

export function pluginRoute(plugin: Plugin, store: Store): Omit<Route, 'uninstall'> {
  const { folder, name, description } = plugin;
  const isThis = (entry: string): boolean => nameOfPlugin(entry) === nameOfPlugin(folder);
  const isIn = (file: SettingsFile): boolean => hasPlugin(file, nameOfPlugin(folder));
  const withEntries = (file: SettingsFile, entries: string[]): SettingsFile =>
    withFields(file, 'env', {
      [PLUGIN_DIRS]: entries.map((entry) => (isThis(entry) ? folder : entry)).join(delimiter),
    });

  return {
    isIn,
    added(file) {
      const [env, value] = [valueAt(file, 'env') ?? {}, valueAt(file, 'env', PLUGIN_DIRS) ?? ''];
      if (!isObject(env) || typeof value !== 'string')
        throw leftAlone(file.path, t('its “env” is not an object of text values'));
      const hidden = hiddenPlugins(file);
      const after = withEntries(file, [...hidden, ...entriesIn(file), ...(isIn(file) ? [] : [folder])]);
      const copied = [...hidden, ...entriesIn(file, COPIED_DIRS)].join(delimiter);
      return copied ? withValue(after, ['env', COPIED_DIRS], copied) : after;
    },
    repaired: (file) => withEntries(file, entriesIn(file)),
    removed(file, original) {
      const rest = entriesIn(file).filter((entry) => !isThis(entry));
      return rest.some(isOurPlugin) ? withEntries(file, rest) : withNoneOfOurs(file, original);
    },
    explain(file) {
      const hidden = hiddenPlugins(file);
      return [
        t('This adds a small plugin to env.{0} in {1}: {2}', PLUGIN_DIRS, file.path, folder),
        plugin.effect,
        ...(hidden.length > 0
          ? [
              t(
                'That setting takes the place of your {0} variable, so its folders are copied in: {1}',
                PLUGIN_DIRS,
                hidden.join(', '),
              ),
            ]
          : []),
      ];
    },
    install() {
      const script = join(folder, MOD_FILES.script);
      if (isFromNewerRelease(script)) return;
      const manifest = {
        name,
        version: '1.0.0',
        description,
        license: 'MIT',
        author: { name: 'Quota Glance' },
      };
      try {
        writeIfChanged(script, stamped(plugin.script));
        writeIfChanged(join(folder, MOD_FILES.hooks), JSON.stringify({ modules: ['./register.js'] }));
        writeIfChanged(join(folder, MOD_FILES.manifest), JSON.stringify(manifest, null, 2));
      } catch (error) {
        store.onFailure(error);
        throw store.unwritable();
      }
    },
  };
}

function withNoneOfOurs(file: SettingsFile, original: SettingsFile): SettingsFile {
  const wasEmpty = valueAt(original, 'env', PLUGIN_DIRS) === '';
  const after = withValue(
    withValue(file, ['env', COPIED_DIRS], undefined),
    ['env', PLUGIN_DIRS],
    usersEntriesIn(file).join(delimiter) || (wasEmpty ? '' : undefined),
  );
  const [env, envBefore] = [valueAt(after, 'env'), valueAt(original, 'env')];
  const isOnlyOurs = isObject(env) && Object.keys(env).length === 0 && !isObject(envBefore);
  return isOnlyOurs ? withValue(after, ['env'], envBefore) : after;
}

/** The plugins that this process's variable would load, were it not for our setting. */
export function hiddenPlugins(file: SettingsFile): string[] {
  // Where the user has set it too, the variable was out of force before we came.
  const isUsersSetting = usersEntriesIn(file).length > 0 || valueAt(file, 'env', PLUGIN_DIRS) === '';
  if (isUsersSetting && entriesIn(file, COPIED_DIRS).length === 0) return [];
  const exported = foldersIn(process.env[PLUGIN_DIRS]).map((entry) => entry.trim());
  return exported.filter((entry) => entry && !isOurPlugin(entry) && !entriesIn(file).includes(entry));
}

function usersEntriesIn(file: SettingsFile): string[] {
  const copied = entriesIn(file, COPIED_DIRS);
  return entriesIn(file).filter((entry) => !isOurPlugin(entry) && !copied.includes(entry));
}

function entriesIn(file: Pick<SettingsFile, 'text'>, variable = PLUGIN_DIRS): string[] {
  return foldersIn(valueAt(file, 'env', variable));
}
