/** Changes a tool's settings with the user's consent, keeps the change working, and undoes it. */
import type { Edit } from '../auth/prompts';
import { realPathOf } from '../platform/paths';
import type { LoginContext } from '../providers/provider';
import { phrase, say, t } from '../quota/language';
import { Backup } from './backup';
import type { Profile, Profiles } from './profiles';
import { repair, restore, wholeOrNot, writeEdit, type Route } from './routes';
import {
  demandUnchanged,
  demandWritable,
  readForTool,
  readSettingsFile,
  valueAt,
  type SettingsFile,
} from './settings-file';
import { commandOf, statusLineChangesIn } from './status-line-change';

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
        say(phrase('A backup is kept beside the file.', { kind: 'undo-connect', tool: feed.name })),
      ].join('\n\n'),
      action: t('Connect'),
      option,
    });
    return { isChanged: true, tookOption, apply };
  }

  #apply(routes: Route[], file: SettingsFile, after: SettingsFile, bundleFolder: string): () => void {
    const { profiles, profile } = this;
    const isChanged = after.text !== file.text;
    if (isChanged) demandUnchanged(file);

    const record = profiles.recordOf(profile);
    const wasSetUp = profiles.list().some(({ name }) => name === profile.name);
    const backup = new Backup(file.path);
    return wholeOrNot((onUndo) => {
      onUndo(() => (wasSetUp ? void profiles.update(profile, record) : this.#uninstall()));
      const isFirstEdit = isChanged && !routes.some((route) => route.isIn(file));
      const { folder, identity } = profile;
      if (!profiles.update(profile, { folder, identity, ...(isFirstEdit && { created: !file.exists }) }))
        throw profiles.store.unwritable();
      for (const route of routes) route.install(file, backup.read(), bundleFolder);
      if (isChanged) writeEdit(file, after, isFirstEdit ? backup : null, onUndo);
    });
  }

  keepWorking(bundleFolder: string): void {
    const { settingsFile } = this.profile;
    repair(readSettingsFile(settingsFile), this.routes, new Backup(settingsFile), bundleFolder);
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

  #restore(file: SettingsFile, isCreated: boolean): void {
    const backup = new Backup(file.path);
    const original = backup.read();
    const hadOurs = restore(file, this.routes, original, isCreated);
    // Where the user has replaced our command, the backup may hold the only copy of the one before.
    const result = readSettingsFile(file.path);
    const earlier = commandOf(valueAt(original, 'statusLine'));
    const isRestored = hadOurs && [null, commandOf(valueAt(result, 'statusLine'))].includes(earlier);
    if (original.exists && (isRestored || original.text === result.text)) backup.remove();
  }
}
