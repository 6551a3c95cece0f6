/** Our two entries in Codex's hooks.json. Codex trusts a hook by its text and its place, so neither is changed lightly. */
import { guardLauncherFile, GUARDS_FOLDER } from '../../../install/names';
import { commandToRun, isPlainPath } from '../../../install/status-line';
import { isObject } from '../../../platform/json';
import { nameOfFolder } from '../../../platform/paths';
import type { Route } from '../../../profiles/edits';
import { withLastItem, withoutItem } from '../../../profiles/json-text';
import {
  isSameJson,
  leftAlone,
  valueAt,
  withFields,
  withValue,
  type SettingsFile,
} from '../../../profiles/settings-file';
import type { Profile } from '../../../profiles/tool';
import { t } from '../../../quota/language';
import { DAY, SECOND } from '../../../quota/time';
import { guardWarningsFor, removeGuardLauncher, writeGuardLauncher } from '../../../reserve/launcher';
import type { Store } from '../../../store/store';
import { GUARD_EVENTS, runsGuard } from './recognise';

const HOOKS = 'hooks';
/** Codex shows this for as long as the hook runs, on one line of its terminal. */
const WHILE_HELD = 'Waiting if your reserve is reached. Go on: quota-glance reserve codex lift';

export function hooksRoute(profile: Profile, store: Store): Route {
  const handlersWith = (command: (occasion: string) => string): Record<string, object> => ({
    UserPromptSubmit: { type: 'command', command: command(GUARD_EVENTS.UserPromptSubmit), timeout: 30 },
    // A week is the longest wait that Codex is known to accept.
    PreModelRequest: {
      type: 'command',
      command: command(GUARD_EVENTS.PreModelRequest),
      timeout: (7 * DAY) / SECOND,
      statusMessage: WHILE_HELD,
    },
  });
  const handlers = handlersWith((occasion) => hookCommand(store.folder, occasion));
  // Release 0.3.0 wrote another command on Windows. Where that works it stays, and with it the user's trust.
  const earlier = handlersWith((occasion) => `${commandToRun(store.folder, launcherInStore())} ${occasion}`);
  const events = Object.keys(handlers);
  const isIn = (file: SettingsFile): boolean => events.some((event) => groupsOf(file, event).some(isOurs));
  const added = (file: SettingsFile): SettingsFile =>
    Object.entries(handlers).reduce(
      (each, [event, handler]) =>
        process.platform === 'win32' && hasGroup(each, event, { hooks: [earlier[event]] })
          ? each
          : withGroup(each, event, { hooks: [handler] }),
      file,
    );

  return {
    isIn,
    added,
    // Codex asks for trust again whenever a hook's command changes, so an update never rewrites our hooks.
    repaired: (file) => file,
    removed(file, original) {
      const after = events.reduce((each, event) => withoutOurs(each, event, original), file);
      return isEmptyObject(valueAt(after, HOOKS))
        ? withValue(after, [HOOKS], emptyAsIn(original, [HOOKS], {}))
        : after;
    },
    explain: (file) => [
      t(
        'At the reserve, Codex refuses a new prompt, unless the reserve is set to wait. A turn under way waits for the reset, a lift or an interrupt. Your prompts are not read.',
      ),
      t(
        'This adds two hooks to {0}. Codex runs them only once you have trusted them, in its /hooks.',
        nameOfFolder(file.path),
      ),
      ...guardWarningsFor(profile, store),
    ],
    install: () => writeGuardLauncher(profile, store),
    uninstall: () => removeGuardLauncher(profile, store),
  };
}

/** Codex takes exit code 2 for a refusal and shows any other as an error, so a launcher that is gone must give 0. */
export function hookCommand(storeFolder: string, occasion: string, platform = process.platform): string {
  if (platform !== 'win32')
    return `${commandToRun(storeFolder, launcherInStore(platform))} ${occasion} 2>/dev/null || exit 0`;
  // Codex runs it in PowerShell. Should that be cmd, a plain path still works, with some arguments to spare.
  const path = `${storeFolder}/${launcherInStore(platform)}`.replaceAll('\\', '/');
  return `${isPlainPath(path) ? path : `& '${path.replace(/['‘-‛]/g, '$&$&')}'`} ${occasion} ; exit 0`;
}

function launcherInStore(platform = process.platform): string {
  return `${GUARDS_FOLDER}/${guardLauncherFile('codex', platform)}`;
}

function hasGroup(file: SettingsFile, event: string, group: object): boolean {
  return groupsOf(file, event).some((each) => isSameJson(each, group));
}

function groupsOf(file: SettingsFile, event: string): unknown[] {
  const groups = valueAt(file, HOOKS, event);
  return Array.isArray(groups) ? groups : [];
}

/** A group to which the user has added a hook of their own is theirs. */
function isOurs(group: unknown): boolean {
  const handlers: unknown[] = isObject(group) && Array.isArray(group.hooks) ? group.hooks : [];
  const [handler, other] = handlers;
  return !other && isObject(handler) && runsGuard(String(handler.command));
}

/** Ours goes last, so that the user's own hooks keep their places. */
function withGroup(file: SettingsFile, event: string, group: object): SettingsFile {
  if (!isObject(valueAt(file, HOOKS) ?? {}) || !Array.isArray(valueAt(file, HOOKS, event) ?? []))
    throw leftAlone(file.path, t('its “hooks” is not an object of lists'));
  const groups = groupsOf(file, event);
  if (hasGroup(file, event, group)) return file;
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
