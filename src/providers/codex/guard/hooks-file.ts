/** Our two entries in Codex's hooks.json. Codex trusts a hook by its text and its place, so neither is changed lightly. */
import { withLastItem, withoutItem } from '../../../feed/json-text';
import type { Route } from '../../../feed/routes';
import { leftAlone, valueAt, withFields, withValue, type SettingsFile } from '../../../feed/settings-file';
import { GUARD_PREFIX, guardLauncherFile, GUARDS_FOLDER } from '../../../install/names';
import { commandToRun } from '../../../install/status-line';
import { isObject } from '../../../platform/json';
import { t } from '../../../quota/language';
import { DAY, SECOND } from '../../../quota/time';
import type { GuardSetup } from '../../guard';
import { UNTRUSTED } from './trust';

const HOOKS = 'hooks';
/** Codex shows this for as long as the hook runs, on one line of its terminal. */
const WHILE_HELD = 'Waiting if your reserve is reached. Go on: quota-glance reserve codex lift';

export const codexGuardSetup: GuardSetup = {
  routeFor: ({ folder }) => hooksRoute(folder),
  refusalAtFirst: UNTRUSTED,
};

function hooksRoute(storeFolder: string): Route {
  const command = (occasion: string): string => {
    const run = `${commandToRun(storeFolder, `${GUARDS_FOLDER}/${guardLauncherFile('codex')}`)} ${occasion}`;
    // Codex takes exit code 2 for a refusal, and that is what sh gives for a script that is missing or damaged.
    return process.platform === 'win32' ? run : `${run} 2>/dev/null || exit 0`;
  };
  const handlers = {
    UserPromptSubmit: { type: 'command', command: command('prompt'), timeout: 30 },
    // A week is the longest wait that Codex is known to accept.
    PreModelRequest: {
      type: 'command',
      command: command('request'),
      timeout: (7 * DAY) / SECOND,
      statusMessage: WHILE_HELD,
    },
  };
  const events = Object.keys(handlers);
  const isIn = (file: SettingsFile): boolean => events.some((event) => groupsOf(file, event).some(isOurs));
  const added = (file: SettingsFile): SettingsFile =>
    Object.entries(handlers).reduce(
      (each, [event, handler]) => withGroup(each, event, { hooks: [handler] }),
      file,
    );

  return {
    isIn,
    added,
    // A changed hook loses its trust, so it is changed only when the user sets the reserve again.
    repaired: (file) => file,
    removed(file, original) {
      const after = events.reduce((each, event) => withoutOurs(each, event, original), file);
      return isEmptyObject(valueAt(after, HOOKS))
        ? withValue(after, [HOOKS], emptyAsIn(original, [HOOKS], {}))
        : after;
    },
    explain: (file) => [
      t(
        'At the reserve, Codex refuses a new prompt. A turn under way waits for the reset, a lift or an interrupt. Your prompts are not read.',
      ),
      t(
        'This adds two hooks to {0}. Codex runs them only once you have trusted them, in its /hooks.',
        file.path,
      ),
    ],
    install: () => undefined,
    uninstall: () => undefined,
  };
}

function groupsOf(file: SettingsFile, event: string): unknown[] {
  const groups = valueAt(file, HOOKS, event);
  return Array.isArray(groups) ? groups : [];
}

/** A group to which the user has added a hook of their own is theirs. */
function isOurs(group: unknown): boolean {
  const handlers: unknown[] = isObject(group) && Array.isArray(group.hooks) ? group.hooks : [];
  const [handler, other] = handlers;
  return !other && isObject(handler) && String(handler.command).includes(`${GUARD_PREFIX}codex.`);
}

/** Ours goes last, so that the user's own hooks keep their places. */
function withGroup(file: SettingsFile, event: string, group: object): SettingsFile {
  if (!isObject(valueAt(file, HOOKS) ?? {}) || !Array.isArray(valueAt(file, HOOKS, event) ?? []))
    throw leftAlone(file.path, t('its “hooks” is not an object of lists'));
  const groups = groupsOf(file, event);
  if (groups.some((each) => JSON.stringify(each) === JSON.stringify(group))) return file;
  if (groups.every(isOurs)) return withFields(file, HOOKS, { [event]: [group] });
  return { ...file, text: withLastItem(withoutOurs(file, event, file).text, [HOOKS, event], group) };
}

function withoutOurs(file: SettingsFile, event: string, original: SettingsFile): SettingsFile {
  const [groups, path] = [groupsOf(file, event), [HOOKS, event]];
  if (groups.length > 0 && groups.every(isOurs)) return withValue(file, path, emptyAsIn(original, path, []));
  const text = groups.reduceRight<string>(
    (each, group, index) => (isOurs(group) ? withoutItem(each, path, index) : each),
    file.text,
  );
  return { ...file, text };
}

/** What we have emptied stays only if the user had it. */
function emptyAsIn(original: SettingsFile, path: string[], empty: object): object | undefined {
  return valueAt(original, ...path) === undefined ? undefined : empty;
}

function isEmptyObject(value: unknown): boolean {
  return isObject(value) && Object.keys(value).length === 0;
}
