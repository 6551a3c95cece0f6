import { writeLauncher } from '../install/launcher';
import { launcherFile, launcherPath } from '../install/names';
import { launcherIn, runsFeed } from '../install/recognise';
import { launcherCommand, removeLauncher } from '../install/status-line';
import { textOf } from '../platform/files';
import { isObject } from '../platform/json';
import { realPathOf } from '../platform/paths';
import { t } from '../quota/language';
import { Store } from '../store/store';
import type { Profile, Profiles } from './profiles';
import type { Route } from './routes';
import { valueAt, withFields, withValue, type SettingsFile } from './settings-file';
import { commandOf, earlierCommand, statusLineChangesIn, type StatusLineChange } from './status-line-change';

const KEY = 'statusLine';

export function statusLineCommandIn(file: Pick<SettingsFile, 'text'>): string | null {
  return commandOf(valueAt(file, KEY));
}

export function noteStatusLine(file: SettingsFile, note: (finding: string) => void): void {
  if (runsFeed(statusLineCommandIn(file)))
    note(t('The status line is set in {0}. It runs in a terminal only.', file.path));
}

/** Makes our launcher the tool's status line. It runs the user's own command too. */
export function statusLineRoute(profiles: Profiles, profile: Profile): Route {
  const { feed, store } = profiles;
  const changes = statusLineChangesIn(store);
  const fields = { type: 'command', ...feed.statusLineFields };
  const isIn = (file: SettingsFile): boolean => launcherIn(statusLineCommandIn(file)) !== null;
  const isUsersOwn = (file: SettingsFile): boolean => !isIn(file) && runsFeed(statusLineCommandIn(file));

  /** Profiles that link to one file all use the launcher of the same one. */
  const ownerOf = ({ path }: SettingsFile): Profile =>
    profiles.list().find(({ settingsFile }) => realPathOf(settingsFile) === realPathOf(path)) ?? profile;
  const commandFor = (file: SettingsFile): string =>
    launcherCommand({ storeFolder: store.folder, name: ownerOf(file).name, unquoted: feed.unquoted });

  /** What the status line was before. The record is in the launcher's store; failing that, in ours or in the backup. */
  const changeOf = (file: SettingsFile, original: SettingsFile): StatusLineChange => {
    const launcher = launcherIn(statusLineCommandIn(file));
    if (!launcher) return { settingsFile: file.path, created: !file.exists, previous: valueAt(file, KEY) };
    const change =
      statusLineChangesIn(new Store(launcher.storeFolder)).read(launcher.name) ?? changes.read(profile.name);
    const { created, previous } = change ?? { created: false, previous: valueAt(original, KEY) };
    return { settingsFile: file.path, created, previous };
  };

  return {
    isIn,
    added: (file) =>
      isUsersOwn(file) ? file : withFields(file, KEY, { ...fields, command: commandFor(file) }),
    repaired(file) {
      const command = commandFor(file);
      const isSound = command === statusLineCommandIn(file) && process.platform !== 'win32';
      return isSound ? file : withFields(file, KEY, { type: fields.type, command });
    },
    removed(file, original) {
      const { previous } = changeOf(file, original);
      if (!isObject(previous)) return withValue(file, [KEY], previous);
      const names = ['command', ...Object.keys(fields)];
      return withFields(file, KEY, Object.fromEntries(names.map((name) => [name, previous[name]])));
    },
    explain: (file) => [
      t('This sets statusLine.command in {0} to: {1}', file.path, commandFor(file)),
      ...(earlierCommand(changeOf(file, file))
        ? [t('Your own status line keeps running, and shows as before.')]
        : []),
    ],
    install(file, original, bundleFolder) {
      if (isUsersOwn(file)) return;
      const { name, settingsFile } = ownerOf(file);
      const change = { ...changeOf(file, original), settingsFile };
      const isKept = JSON.stringify(changes.read(name)) === JSON.stringify(change);
      if (!isKept && !changes.write(name, change)) throw store.unwritable();
      const path = launcherPath(store.folder, name);
      const use = {
        kind: 'statusLine',
        feed: feed.name,
        profile: name,
        earlierCommand: earlierCommand(change),
      } as const;
      writeLauncher({ path, storeFolder: store.folder, runtime: process.execPath, use }, bundleFolder);
    },
    uninstall() {
      const others = profiles.list().filter(({ name }) => name !== profile.name);
      const isInUse = (name: string): boolean =>
        others.some(
          (other) => other.name === name || textOf(other.settingsFile)?.includes(launcherFile(name)),
        );
      for (const name of new Set([profile.name, ...changes.names()])) {
        if (name.split('_')[0] !== feed.name || isInUse(name)) continue;
        changes.remove(name);
        removeLauncher(store.folder, name);
      }
    },
  };
}
