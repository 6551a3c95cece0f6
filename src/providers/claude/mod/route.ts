/** The mod is a plugin, which Claude Code loads in its terminal, in its editor panel and under `claude -p`. */
import { join } from 'node:path';
import { statusLineCommandIn } from '../../../feed/status-line-route';
import { runsFeed } from '../../../install/recognise';
import { QuotaError } from '../../../platform/errors';
import { filesIn, remove, textOf } from '../../../platform/files';
import type { Route } from '../../../profiles/edits';
import { Profiles } from '../../../profiles/profiles';
import type { Profile } from '../../../profiles/tool';
import { t } from '../../../quota/language';
import type { Store } from '../../../store/store';
import { MOD_FOLDER } from '../plugin-names';
import { hiddenPlugins, pluginRoute } from '../plugin-route';
import { FIRST_WITH_MODS, versionWithoutMods } from '../version';
import type { ModPaths } from './plugin';

export function modRoute({ tool }: Profile, store: Store): Route {
  const folder = join(store.folder, MOD_FOLDER);
  const route = pluginRoute(store, {
    folder,
    name: 'quota-glance',
    description: 'Passes your plan limits to Quota Glance, on this computer.',
    script: 'claude-mod.mjs',
    paths: { inbox: store.inbox } satisfies ModPaths,
    effect: t(
      'It passes on your plan limits and the profile’s folder, and sends nothing off this computer. It notes when each answer begins, and reads none of it.',
    ),
  });
  return {
    ...route,
    examine(file, note) {
      if (!route.isIn(file)) return;
      note(
        t('The mod is named in {0}. Claude Code loads it as it starts, except with --safe-mode.', file.path),
      );
      if (hiddenPlugins(file).length > 0)
        note(
          t(
            'That setting hides plugins in your CLAUDE_CODE_PLUGIN_DIRS variable. Connect again to keep them loaded.',
          ),
        );
      if (runsFeed(statusLineCommandIn(file))) return;
      const oldVersion = versionWithoutMods();
      if (oldVersion)
        throw new QuotaError(
          'too-old',
          'Claude Code {0} is on PATH, and mods need {1}. Update it, or connect again to add the status line.',
          oldVersion,
          FIRST_WITH_MODS,
        );
      note(
        t(
          'If no figure comes from a Pro, Max or Team plan, run “claude doctor”: one invalid setting makes it ignore the file. If that finds none, connect again and add the status line.',
        ),
      );
    },
    uninstall() {
      if (
        new Profiles(tool, store)
          .list()
          .some(({ settingsFile }) => textOf(settingsFile)?.includes(MOD_FOLDER))
      )
        return;
      remove(folder);
      for (const note of filesIn(store.inbox))
        if (/^(?:lost-)?(?:line-)?claude-/.test(note)) remove(join(store.inbox, note));
    },
  };
}
