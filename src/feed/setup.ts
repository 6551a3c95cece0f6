/** Changes a tool's settings with the user's consent, keeps the change working, and undoes it. */
import { existsSync, mkdirSync, readFileSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import type { Edit } from '../auth/prompts';
import { causeOf } from '../platform/errors';
import { remove, replaceFile } from '../platform/files';
import { realPathOf } from '../platform/paths';
import { encodeText } from '../platform/text';
import type { LoginContext } from '../providers/provider';
import { t } from '../quota/language';
import { commandOf, statusLineChangesIn } from './status-line-change';
import type { Profile, Profiles } from './profiles';
import { leftAlone, readSettingsFile, valueAt, type SettingsFile } from './settings-file';

/** One way for a tool's figures to reach us: an entry in its settings, and the files that the entry names. */
export interface Route {
  /** Whether the file has our entry, whichever store it points to. */
  isIn(file: SettingsFile): boolean;
  added(file: SettingsFile): SettingsFile;
  /** Points an existing entry to this store, and keeps any switches that the user has set since. */
  repaired(file: SettingsFile): SettingsFile;
  removed(file: SettingsFile, original: SettingsFile): SettingsFile;
  /** Describes the change, for the user to agree to. */
  explain(file: SettingsFile): string[];
  /** Writes the files that the entry names. `file` is as it was before the entry was added or repaired. */
  install(file: SettingsFile, original: SettingsFile, bundleFolder: string): void;
  uninstall(): void;
}

export class Setup {
  constructor(
    private readonly profiles: Profiles,
    private readonly profile: Profile,
    private readonly routes: Route[],
  ) {}

  /** Adds these routes and mends any that are there. If that changes the file, the user is asked, and offered `option`. */
  async connect(
    wanted: Route[],
    { prompts, bundleFolder }: LoginContext,
    option?: Edit['option'],
  ): Promise<{ isChanged: boolean; tookOption: boolean }> {
    const { profiles, profile } = this;
    const file = readSettingsFile(profile.settingsFile);
    const routes = this.routes.filter((route) => wanted.includes(route) || route.isIn(file));
    const after = routes.reduce((each, route) => route.added(each), file);
    const isChanged = after.text !== file.text;
    let tookOption = false;
    if (isChanged) {
      const changing = routes.filter((route) => route.added(file).text !== file.text);
      tookOption = await prompts.confirmEdit({
        file: file.path,
        before: file.text,
        after: after.text,
        message: t('Let {0} send its quota figures to Quota Glance?', profiles.feed.toolLabel),
        detail: [
          ...changing.flatMap((route) => route.explain(file)),
          t('A backup is kept beside the file, and Logout restores it.'),
        ].join('\n\n'),
        option,
      });
      if (readSettingsFile(file.path).text !== file.text)
        throw leftAlone(file.path, t('it changed while you were looking at it'));
    }

    const isFirstEdit = isChanged && !routes.some((route) => route.isIn(file));
    const { folder, identity } = profile;
    if (!profiles.update(profile, { folder, identity, ...(isFirstEdit && { created: !file.exists }) }))
      throw profiles.store.unwritable();
    for (const route of routes) route.install(file, backupOf(file), bundleFolder);
    if (isFirstEdit) writing(file, () => backUp(file));
    if (isChanged) write(after);
    return { isChanged, tookOption };
  }

  keepWorking(bundleFolder: string): void {
    const file = readSettingsFile(this.profile.settingsFile);
    const routes = this.routes.filter((route) => route.isIn(file));
    for (const route of routes) route.install(file, backupOf(file), bundleFolder);
    const after = routes.reduce((each, route) => route.repaired(each), file);
    if (after.text !== file.text) write(after);
  }

  disconnect(): void {
    const { profiles, profile } = this;
    const others = profiles.list().filter(({ name }) => name !== profile.name);
    // Profiles that link to one file share its entries, which go with the last of them.
    if (!others.some(({ settingsFile }) => realPathOf(settingsFile) === realPathOf(profile.settingsFile))) {
      // Release 0.1.0 moves its status line to whichever folder it was last connected from.
      const change = statusLineChangesIn(profiles.store).read(profile.name);
      const isCreated = profiles.recordOf(profile).created || change?.created === true;
      for (const path of new Set([profile.settingsFile, change?.settingsFile ?? profile.settingsFile]))
        this.#restore(readSettingsFile(path), isCreated);
    }
    profiles.remove(profile);
    for (const route of this.routes) route.uninstall();
  }

  /** Restores the file whole if nothing else in it has changed, and otherwise only what was ours. */
  #restore(file: SettingsFile, isCreated: boolean): void {
    const original = backupOf(file);
    const routes = this.routes.filter((route) => route.isIn(file));
    const withoutOurs = (from: SettingsFile): SettingsFile =>
      routes.reduce((each, route) => (route.isIn(each) ? route.removed(each, original) : each), from);

    if (routes.length > 0) {
      const undone = withoutOurs(file);
      const isUntouched =
        (original.exists || isCreated) &&
        withoutOurs(routes.reduce((each, route) => route.added(each), original)).text === undone.text;
      if (isUntouched && !original.exists) writing(file, () => remove(file.path));
      else write(isUntouched ? withoutOurs(original) : undone);
    }
    // Where the user has replaced our command, the backup may hold the only copy of the one before.
    const result = readSettingsFile(file.path);
    const earlier = commandOf(valueAt(original, 'statusLine'));
    const isRestored =
      routes.length > 0 && [null, commandOf(valueAt(result, 'statusLine'))].includes(earlier);
    if (original.exists && (isRestored || original.text === result.text)) remove(backupPathOf(file));
  }
}

function backupPathOf({ path }: SettingsFile): string {
  return `${path}.quota-glance-backup`;
}

/** The file as it was before our first edit; an empty one if that is not known. */
function backupOf(file: SettingsFile): SettingsFile {
  const { path } = file;
  try {
    return { ...readSettingsFile(backupPathOf(file)), path };
  } catch {
    return { path, text: '', encoding: 'utf8', bom: false, exists: false };
  }
}

/** A backup that was never restored is set aside, not overwritten. */
function backUp(file: SettingsFile): void {
  const path = backupPathOf(file);
  if (existsSync(path) && !readFileSync(path).equals(encodeText(file))) {
    copy(path, `${path}-${Math.floor(statSync(path).mtimeMs)}`);
    remove(path);
  }
  if (file.exists) copy(file.path, path);
}

/** Settings can hold secrets, so a copy is no more open than they are. */
function copy(from: string, to: string): void {
  replaceFile(to, readFileSync(from), { mode: statSync(from).mode });
}

function write(file: SettingsFile): void {
  writing(file, () => {
    mkdirSync(dirname(file.path), { recursive: true });
    replaceFile(file.path, encodeText(file));
  });
}

function writing({ path }: SettingsFile, work: () => void): void {
  try {
    work();
  } catch (error) {
    throw leftAlone(path, t('it cannot be written ({0})', causeOf(error)));
  }
}
