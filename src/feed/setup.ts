/** Changes a tool's settings with the user's consent, keeps the change working, and undoes it. */
import { mkdirSync } from 'node:fs';
import { dirname } from 'node:path';
import type { Edit } from '../auth/prompts';
import { causeOf } from '../platform/errors';
import { remove, replaceFile } from '../platform/files';
import { orElse } from '../platform/or-else';
import { realPathOf } from '../platform/paths';
import { encodeText } from '../platform/text';
import type { LoginContext } from '../providers/provider';
import { t } from '../quota/language';
import { backUp, backupOf, backupPathOf } from './backup';
import type { Profile, Profiles } from './profiles';
import {
  demandWritable,
  leftAlone,
  readForTool,
  readSettingsFile,
  valueAt,
  type SettingsFile,
} from './settings-file';
import { commandOf, statusLineChangesIn } from './status-line-change';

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

/** A change that the user has agreed to, or that needs no agreement. Nothing has been written yet. */
export interface Proposal {
  isChanged: boolean;
  tookOption: boolean;
  /** Makes the change whole or not at all, and returns the function that takes it back. */
  apply(): () => void;
}

export class Setup {
  constructor(
    private readonly profiles: Profiles,
    private readonly profile: Profile,
    private readonly routes: Route[],
  ) {}

  /** To add these routes and mend any that are there. If that changes the file, the user is asked, and offered `option`. */
  async propose(
    wanted: Route[],
    { prompts, bundleFolder }: LoginContext,
    option?: Edit['option'],
  ): Promise<Proposal> {
    const { feed } = this.profiles;
    const file = readForTool(this.profile.settingsFile, feed);
    const routes = this.routes.filter((route) => wanted.includes(route) || route.isIn(file));
    const after = routes.reduce((each, route) => route.added(each), file);
    const apply = (): (() => void) => this.#apply(routes, file, after, bundleFolder);
    if (after.text === file.text) return { isChanged: false, tookOption: false, apply };

    demandWritable(file);
    const changing = routes.filter((route) => route.added(file).text !== file.text);
    const tookOption = await prompts.confirmEdit({
      file: file.path,
      before: file.text,
      after: after.text,
      message: t('Let {0} send its quota figures to Quota Glance?', feed.toolLabel),
      detail: [
        ...changing.flatMap((route) => route.explain(file)),
        t('A backup is kept beside the file, and Logout restores it.', feed.name),
      ].join('\n\n'),
      option,
    });
    return { isChanged: true, tookOption, apply };
  }

  #apply(routes: Route[], file: SettingsFile, after: SettingsFile, bundleFolder: string): () => void {
    const { profiles, profile } = this;
    const isChanged = after.text !== file.text;
    if (isChanged && readSettingsFile(file.path).text !== file.text)
      throw leftAlone(file.path, t('it changed while you were looking at it'));

    const record = profiles.recordOf(profile);
    const wasSetUp = profiles.list().some(({ name }) => name === profile.name);
    const steps = [wasSetUp ? () => void profiles.update(profile, record) : () => this.#uninstall()];
    const undo = (): void => steps.toReversed().forEach((step) => orElse(undefined, step));
    try {
      const isFirstEdit = isChanged && !routes.some((route) => route.isIn(file));
      const { folder, identity } = profile;
      if (!profiles.update(profile, { folder, identity, ...(isFirstEdit && { created: !file.exists }) }))
        throw profiles.store.unwritable();
      for (const route of routes) route.install(file, backupOf(file), bundleFolder);
      if (isFirstEdit) writing(file, () => backUp(file, (step) => steps.push(step)));
      if (!isChanged) return undo;
      write(after);
      steps.push(() => (file.exists ? write(file) : remove(file.path)));
      return undo;
    } catch (error) {
      undo();
      throw error;
    }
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
    this.#uninstall();
  }

  #uninstall(): void {
    this.profiles.remove(this.profile);
    for (const route of this.routes) route.uninstall();
  }

  /** Restores the file whole if nothing else in it has changed, and otherwise only what was ours. */
  #restore(file: SettingsFile, isCreated: boolean): void {
    const original = backupOf(file);
    const routes = this.routes.filter((route) => route.isIn(file));
    const withoutOurs = (from: SettingsFile): SettingsFile =>
      routes.reduce((each, route) => (route.isIn(each) ? route.removed(each, original) : each), from);

    if (routes.length > 0) {
      demandWritable(file);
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

function write(file: SettingsFile): void {
  demandWritable(file);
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
