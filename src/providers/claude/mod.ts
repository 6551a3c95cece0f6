/** A plugin that Claude Code loads in its terminal, in its editor panel and under `claude -p`. */
import { delimiter, join } from 'node:path';
import type { Profiles } from '../../feed/profiles';
import { leftAlone, valueAt, withFields, withValue, type SettingsFile } from '../../feed/settings-file';
import type { Route } from '../../feed/setup';
import { isFromNewerRelease, stamped, writeIfChanged } from '../../install/copies';
import { filesIn, remove, textOf } from '../../platform/files';
import { isObject } from '../../platform/json';
import { t } from '../../quota/language';
import { foldersIn, isMod, MOD_FILES, MOD_FOLDER, PLUGIN_DIRS } from './mod-names';

/**
 * The setting takes the place of an exported variable of its name, so that variable's folders are copied into it. This
 * lists them beside it, so that they can be taken out again even when the store is gone.
 */
const COPIED_DIRS = 'QUOTA_GLANCE_COPIED_DIRS';

const MANIFEST = {
  name: 'quota-glance',
  version: '1.0.0',
  description: 'Passes your plan limits to Quota Glance, on this computer.',
  license: 'MIT',
  author: { name: 'Quota Glance' },
};

/** It starts no program: Claude Code would wait for one, even at its exit. */
function scriptFor(inbox: string): string {
  return `// After each request, this leaves your plan limits in a file for Quota Glance. It does nothing else.
const INBOX = ${JSON.stringify(inbox)};
// Each profile has this many file names. So the inbox stays small while nothing reads it, and a note is only
// ever replaced by a newer one about the same account.
const NAMES = 200;

const hashOf = (text) => [...text].reduce((hash, letter) => (hash * 31 + letter.codePointAt(0)) >>> 0, 0);

export function register(on) {
  let last = '[]';
  let slot = Math.floor(Math.random() * NAMES);

  on('session.measure', async ($, event, next) => {
    try {
      const rateLimits = event.rateLimits.map(({ kind, percentUsed, resetsAt }) => ({ kind, percentUsed, resetsAt }));
      const hasMoved = JSON.stringify(rateLimits) !== last;
      // The event also comes for the prompt cache, a rewind or /clear, and then has the figures of an earlier request.
      const { changed = ['cost'], cost } = event;
      const hasAsked = changed.includes('rateLimits') || (changed.includes('cost') && cost?.usd !== 0);
      if (rateLimits.length > 0 && (hasMoved || hasAsked)) {
        // The profile folder keeps two accounts' figures apart.
        const profile = (await $.env.get('CLAUDE_CONFIG_DIR')) ?? '';
        try {
          const note = JSON.stringify({ at: Date.now(), profile, rateLimits });
          await $.fs.write(INBOX + '/claude-' + hashOf(profile) + '-' + slot + '.json', note);
          last = JSON.stringify(rateLimits);
          if (hasMoved) slot = (slot + 1) % NAMES;
        } catch {
          // A full disk usually still takes an empty file, which says that the stored figures are out of date.
          await $.fs.write(INBOX + '/lost-claude-' + encodeURIComponent(profile), '');
        }
      }
    } catch {
      // A figure is never worth a failed turn.
    }
    return next(event);
  });
}
`;
}

export function hasMod(file: Pick<SettingsFile, 'text'>): boolean {
  return entriesIn(file).some(isMod);
}

export function modRoute(profiles: Profiles): Route {
  const { store } = profiles;
  const folder = join(store.folder, MOD_FOLDER);

  const withEntries = (file: SettingsFile, entries: string[]): SettingsFile =>
    withFields(file, 'env', {
      [PLUGIN_DIRS]: entries.map((entry) => (isMod(entry) ? folder : entry)).join(delimiter),
    });

  return {
    isIn: hasMod,
    added(file) {
      const [env, value] = [valueAt(file, 'env') ?? {}, valueAt(file, 'env', PLUGIN_DIRS) ?? ''];
      if (!isObject(env) || typeof value !== 'string')
        throw leftAlone(file.path, t('its “env” is not an object of text values'));
      const hidden = hiddenPlugins(file);
      const after = withEntries(file, [...hidden, ...entriesIn(file), ...(hasMod(file) ? [] : [folder])]);
      const copied = [...hidden, ...entriesIn(file, COPIED_DIRS)].join(delimiter);
      return copied ? withValue(after, ['env', COPIED_DIRS], copied) : after;
    },
    repaired: (file) => withEntries(file, entriesIn(file)),
    removed(file, original) {
      const others = usersEntriesIn(file);
      const wasEmpty = valueAt(original, 'env', PLUGIN_DIRS) === '';
      const after = withValue(
        withValue(file, ['env', COPIED_DIRS], undefined),
        ['env', PLUGIN_DIRS],
        others.join(delimiter) || (wasEmpty ? '' : undefined),
      );
      const [env, envBefore] = [valueAt(after, 'env'), valueAt(original, 'env')];
      const isOnlyOurs = isObject(env) && Object.keys(env).length === 0 && !isObject(envBefore);
      return isOnlyOurs ? withValue(after, ['env'], envBefore) : after;
    },
    explain(file) {
      const hidden = hiddenPlugins(file);
      return [
        t('This adds a small plugin to env.{0} in {1}: {2}', PLUGIN_DIRS, file.path, folder),
        t('It passes on your plan limits and the profile’s folder, and sends nothing off this computer.'),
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
      try {
        writeIfChanged(script, stamped(scriptFor(store.inbox)));
        writeIfChanged(join(folder, MOD_FILES.hooks), JSON.stringify({ modules: ['./register.js'] }));
        writeIfChanged(join(folder, MOD_FILES.manifest), JSON.stringify(MANIFEST, null, 2));
      } catch (error) {
        store.onFailure(error);
        throw store.unwritable();
      }
    },
    uninstall() {
      if (profiles.list().some(({ settingsFile }) => textOf(settingsFile)?.includes(MOD_FOLDER))) return;
      remove(folder);
      for (const note of filesIn(store.inbox))
        if (/^(?:lost-)?(?:line-)?claude-/.test(note)) remove(join(store.inbox, note));
    },
  };
}

/** The plugins that this process's variable would load, were it not for our setting. */
export function hiddenPlugins(file: SettingsFile): string[] {
  // Where the user has set it too, the variable was out of force before we came.
  const isUsersSetting = usersEntriesIn(file).length > 0 || valueAt(file, 'env', PLUGIN_DIRS) === '';
  if (isUsersSetting && entriesIn(file, COPIED_DIRS).length === 0) return [];
  const exported = foldersIn(process.env[PLUGIN_DIRS]).map((entry) => entry.trim());
  return exported.filter((entry) => entry && !isMod(entry) && !entriesIn(file).includes(entry));
}

function usersEntriesIn(file: SettingsFile): string[] {
  const copied = entriesIn(file, COPIED_DIRS);
  return entriesIn(file).filter((entry) => !isMod(entry) && !copied.includes(entry));
}

function entriesIn(file: Pick<SettingsFile, 'text'>, variable = PLUGIN_DIRS): string[] {
  return foldersIn(valueAt(file, 'env', variable));
}
