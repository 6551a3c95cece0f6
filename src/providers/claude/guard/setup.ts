import { delimiter, join } from 'node:path';
import { FEED_SOURCE } from '../../../feed/feed';
import { Profiles } from '../../../feed/profiles';
import { guardLauncherFile, guardLauncherPath, guardPath, GUARDS_FOLDER } from '../../../install/names';
import { QuotaError } from '../../../platform/errors';
import { remove } from '../../../platform/files';
import { systemProgram } from '../../../platform/system-program';
import { phrase, t } from '../../../quota/language';
import type { Store } from '../../../store/store';
import type { GuardSetup } from '../../guard';
import { claudeFeed, USAGE_SOURCE } from '../feed';
import { guardPluginFor, guardTitleFor } from '../mod-names';
import { canHoldPlugins, pluginRoute } from '../plugins';
import { FIRST_WITH_MODS, restrictionsIn, versionWithoutMods } from '../restrictions';
import { guardScript } from './script';

export const claudeGuardSetup: GuardSetup = {
  routeFor(store, { key, folder: profileFolder }) {
    const [folder, name] = [guardPath(store.folder, guardPluginFor(key)), guardTitleFor(key)];
    const { accountKey } = new Profiles(claudeFeed, store).at(profileFolder);
    const script = guardScript({
      reserve: store.reserves.pathOf(key),
      reported: store.accounts.pathOf(accountKey, FEED_SOURCE),
      usage: store.accounts.pathOf(accountKey, USAGE_SOURCE),
      command: launcherArguments(store),
      cwd: join(store.folder, GUARDS_FOLDER),
    });
    const description = 'Stops at the reserve that you have set in Quota Glance.';
    const effect = t(
      'At the reserve, Claude Code makes no further request. It asks whether to stop or use the reserve, and stops if nobody is there to ask. The request under way still completes.',
    );
    return {
      ...pluginRoute({ folder, name, description, script, effect }, store),
      uninstall: () => remove(folder),
    };
  },

  demandPossible(file, store) {
    const [restriction] = restrictionsIn(file);
    const oldVersion = versionWithoutMods();
    if (restriction)
      throw new QuotaError(
        'bad-file',
        'A reserve needs a plugin, which the setting {0} in {1} forbids.',
        restriction.setting,
        restriction.path,
      );
    if (oldVersion)
      throw new QuotaError(
        'too-old',
        'Claude Code {0} is on PATH, and a reserve needs {1}. Update it, then try again.',
        oldVersion,
        FIRST_WITH_MODS,
      );
    if (!canHoldPlugins(store))
      throw new QuotaError(
        'bad-file',
        'Claude Code cannot load a plugin from {0}, which has “{1}” in its name. Set QUOTA_GLANCE_HOME to another folder.',
        store.folder,
        delimiter,
      );
  },

  afterwards: phrase('Conversations that are already open are not guarded until you restart them.'),
};

/** On Windows the launcher is named from its own folder, so that cmd.exe has no path to misread. */
function launcherArguments({ folder }: Store): string[] {
  return process.platform === 'win32'
    ? [systemProgram('cmd.exe'), '/d', '/c', `.\\${guardLauncherFile(claudeFeed.provider)}`]
    : ['/bin/sh', guardLauncherPath(folder, claudeFeed.provider)];
}
