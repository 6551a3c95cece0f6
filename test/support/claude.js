/** Claude Code's side of the two routes, for tests that do not need the real program. */
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { parse } from 'jsonc-parser';
import { decodeText } from '../../src/platform/text.ts';

export const textOf = (file) => decodeText(readFileSync(file)).text;
export const settingsIn = (file) => structuredClone(parse(textOf(file)));
export const pluginsIn = (file) => settingsIn(file).env.CLAUDE_CODE_PLUGIN_DIRS.split(delimiter);
export const modFolderIn = (file) => pluginsIn(file).findLast((folder) => !folder.includes('-guard-'));

/** Loads the mod that a settings file names, and returns a function that fires `session.measure` at it. */
export async function loadMod(settingsFile, { profile, isDiskFull = () => false } = {}) {
  const script = readFileSync(join(modFolderIn(settingsFile), 'hooks', 'register.js'), 'utf8');
  const { register } = await import(`data:text/javascript,${encodeURIComponent(script)}`);
  const hooks = {};
  register((name, hook) => (hooks[name] = hook));
  const $ = {
    env: { get: async (name) => ({ CLAUDE_CONFIG_DIR: profile })[name] },
    // The mod of release 0.2.0 asks for this.
    session: { id: async () => 'conversation' },
    fs: {
      async write(path, text) {
        mkdirSync(dirname(path), { recursive: true });
        writeFileSync(path, isDiskFull() ? '' : text);
        if (isDiskFull() && text !== '') throw new Error('ENOSPC');
      },
    },
  };
  return (event) => hooks['session.measure']($, event, (passed) => passed);
}

const RESETS_AT = Math.round(Date.now() / 1000) + 7200;

export const measure = (percentUsed) => ({
  rateLimits: [{ kind: 'five_hour', percentUsed, resetsAt: new Date(RESETS_AT * 1000).toISOString() }],
});

export const statusInput = (used_percentage, session_id = 'session-one', rest = {}) =>
  JSON.stringify({
    session_id,
    ...rest,
    rate_limits: { five_hour: { used_percentage, resets_at: RESETS_AT } },
  });

/** Makes Login take the status line, as it does where an organisation allows only its own mods. */
export function forbidMods(sandbox) {
  sandbox.write('../claude-code/managed-settings.json', '{"allowManagedModsOnly":true}');
}
