/** Sets a reserve with the user's consent, keeps its guard working, and takes both away again. */
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Prompts } from '../auth/prompts';
import { Backup } from '../feed/backup';
import { decodedFile } from '../feed/links';
import { repair, restore, wholeOrNot, writeEdit, type Route } from '../feed/routes';
import {
  demandUnchanged,
  demandWritable,
  readForTool,
  readSettingsFile,
  type SettingsFile,
} from '../feed/settings-file';
import { removeGuardLauncher, writeGuardLauncher } from '../install/guard';
import { realPathOf } from '../platform/paths';
import { phrase, say, t } from '../quota/language';
import type { StoredReserve } from '../store/reserves';
import type { Store } from '../store/store';
import { profilesWithReserve, type GuardedProfile } from './profiles';

export class ReserveSetup {
  readonly #path: string;
  readonly #backup: Backup;

  constructor(
    private readonly profile: GuardedProfile,
    private readonly store: Store,
  ) {
    this.#path = join(profile.folder, profile.guard.settingsFile);
    // Apart from Connect's, so that each of the two changes is undone by itself.
    this.#backup = new Backup(this.#path, 'reserve-backup');
  }

  /** Returns what the user should know afterwards, if anything. */
  async keep(
    percent: number,
    connection: string,
    prompts: Prompts,
    bundleFolder: string,
  ): Promise<string | null> {
    const { store, profile } = this;
    const { key, folder, provider } = profile;
    const setup = await profile.guard.loadSetup();
    const route = setup.routeFor(store, profile);
    const file = readForTool(this.#path, { toolLabel: provider.label, needsPlainJson: true });
    setup.demandPossible?.(file, store);
    const after = route.added(file);
    const isChanged = after.text !== file.text;

    await askConsent(prompts, provider, percent, route.explain(file), file, after);

    const before = store.reserves.read(key);
    const isFirstEdit = isChanged && !route.isIn(file);
    const created = isFirstEdit ? !file.exists : (before?.created ?? false);
    const refusal = before && !isChanged ? before.refusal : (setup.refusalAtFirst ?? null);
    wholeOrNot((onUndo) => {
      onUndo(() => (before ? void store.reserves.save(before) : this.#uninstall(route)));
      // A new percentage is meant to count, so earlier lifts end.
      if (!store.reserves.save({ key, percent, lifts: {}, folder, connection, created, refusal }))
        throw store.unwritable();
      writeGuardLauncher(store.folder, provider.id, bundleFolder);
      route.install(file, file, bundleFolder);
      if (isChanged) writeEdit(file, after, isFirstEdit ? this.#backup : null, onUndo);
    });
    return isChanged && setup.afterwards ? say(setup.afterwards) : null;
  }

  /** True also after the store was deleted, while the tool's settings still name the guard. */
  isSet(): boolean {
    const { guard, key } = this.profile;
    return (
      existsSync(this.store.reserves.pathOf(key)) ||
      (decodedFile(this.#path)?.text.includes(guard.entryFor(key)) ?? false)
    );
  }

  /** False where the settings name another store's guard. */
  async isOfThisStore(): Promise<boolean> {
    if (!this.isSet()) return false;
    const file = readSettingsFile(this.#path);
    return (await this.#route()).added(file).text === file.text;
  }

  /** Brings the guard's files up to this release, and puts back any that are missing. */
  async upkeep({ connection }: StoredReserve, bundleFolder: string): Promise<void> {
    // An older release's Logout knows nothing of the reserve.
    if (!this.store.connections.has(connection)) return this.remove();
    writeGuardLauncher(this.store.folder, this.profile.provider.id, bundleFolder);
    repair(readSettingsFile(this.#path), [await this.#route()], this.#backup, bundleFolder);
  }

  /** If the settings cannot be changed it throws, and the reserve stays as it is. */
  async remove(): Promise<void> {
    const { store, profile } = this;
    const route = await this.#route();
    const entry = profile.guard.entryFor(profile.key);
    // Homes that link to one file share its entry, which goes with the last of their reserves.
    const isShared = this.#others().some(
      ({ key, folder, guard }) =>
        guard.entryFor(key) === entry &&
        realPathOf(join(folder, guard.settingsFile)) === realPathOf(this.#path),
    );
    const created = store.reserves.read(profile.key)?.created ?? false;
    if (!isShared) restore(readSettingsFile(this.#path), [route], this.#backup.read(), created);
    this.#backup.remove();
    this.#uninstall(route);
  }

  #uninstall(route: Route): void {
    const { store, profile } = this;
    store.reserves.remove(profile.key);
    route.uninstall();
    if (this.#others().length === 0) removeGuardLauncher(store.folder, profile.provider.id);
  }

  /** The same tool's other profiles that have a reserve. */
  #others(): GuardedProfile[] {
    return profilesWithReserve([this.profile], this.store).filter(({ key }) => key !== this.profile.key);
  }

  async #route(): Promise<Route> {
    return (await this.profile.guard.loadSetup()).routeFor(this.store, this.profile);
  }
}

async function askConsent(
  prompts: Prompts,
  { id, label }: GuardedProfile['provider'],
  percent: number,
  effects: string[],
  file: SettingsFile,
  after: SettingsFile,
): Promise<void> {
  const message =
    percent === 0
      ? t('Stop {0} before it goes on to paid use?', label)
      : t('Keep {1}% of each of {0}’s limits in reserve?', label, percent);
  const question = { message, action: t('Keep a Reserve') };
  if (after.text === file.text)
    return prompts.confirm({
      ...question,
      detail: t('{0} already has the guard, and is not changed.', file.path),
    });

  demandWritable(file);
  const undoing = file.exists
    ? [say(phrase('A backup is kept beside the file.', { kind: 'undo-reserve', tool: id }))]
    : [];
  const detail = [...effects, ...undoing].join('\n\n');
  await prompts.confirmEdit({ ...question, detail, file: file.path, before: file.text, after: after.text });
  demandUnchanged(file);
}

/** For Logout and uninstall: the tool's stored reserves that `isMeant` picks, and any guard of ours that `own` has left. */
export async function removeReserves(
  own: GuardedProfile,
  store: Store,
  isMeant: (reserve: StoredReserve) => boolean,
): Promise<void> {
  for (const each of profilesWithReserve([own], store))
    if (isMeant(each.reserve)) await new ReserveSetup(each, store).remove();
  const setup = new ReserveSetup(own, store);
  if (await setup.isOfThisStore()) await setup.remove();
}
