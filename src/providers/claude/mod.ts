/** A plugin that Claude Code loads in its terminal, in its editor panel and under `claude -p`. */
import { join } from 'node:path';
import type { Profiles } from '../../feed/profiles';
import type { Route } from '../../feed/routes';
import type { SettingsFile } from '../../feed/settings-file';
import { filesIn, remove, textOf } from '../../platform/files';
import { t } from '../../quota/language';
import { MOD_FOLDER } from './mod-names';
import { hasPlugin, pluginRoute } from './plugins';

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
  return hasPlugin(file, MOD_FOLDER);
}

export function modRoute(profiles: Profiles): Route {
  const { store } = profiles;
  const folder = join(store.folder, MOD_FOLDER);
  const plugin = {
    folder,
    name: 'quota-glance',
    description: 'Passes your plan limits to Quota Glance, on this computer.',
    script: scriptFor(store.inbox),
    effect: t('It passes on your plan limits and the profile’s folder, and sends nothing off this computer.'),
  };
  return {
    ...pluginRoute(plugin, store),
    uninstall() {
      if (profiles.list().some(({ settingsFile }) => textOf(settingsFile)?.includes(MOD_FOLDER))) return;
      remove(folder);
      for (const note of filesIn(store.inbox))
        if (/^(?:lost-)?(?:line-)?claude-/.test(note)) remove(join(store.inbox, note));
    },
  };
}
