import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { strayOf } from '../../connect/strays';
import { asQuotaError } from '../../platform/errors';
import { filesIn, textOf } from '../../platform/files';
import { isObject, parseJson } from '../../platform/json';
import { realPathOf, storeFolder } from '../../platform/paths';
import { EXTENSION_ID } from '../../platform/product';
import { FED_SOURCES, PROVIDERS } from '../../providers';
import type { FedSource } from '../../providers/provider';
import { guardedTools, ownProfile } from '../../reserve/profiles';
import { removeReserves } from '../../reserve/setup';
import type { Connection } from '../../store/connections';
import { Store } from '../../store/store';

/**
 * The editor runs this from the extension's folder, without its API, once the extension has been removed. It deletes
 * that editor's settings from the store. If no other editor has the extension, it also restores the tools' settings.
 */
export async function uninstall(): Promise<number> {
  const store = new Store(storeFolder());
  const own = realPathOf(dirname(__dirname));
  const isInstalled = (folder: string): boolean => realPathOf(folder) !== own && isInUse(folder);

  // A record may name the folder of a version that an update has since replaced.
  const editors = store.editors.list();
  const gone = editors.filter(({ folder }) => ![folder, ...copiesIn(dirname(folder))].some(isInstalled));
  for (const { id, folder } of gone)
    if (realPathOf(dirname(folder)) === dirname(own)) store.editors.remove(id);

  // Release 0.1.0 keeps no such record, so it is looked for on the disk.
  const unrecorded = [dirname(own), ...usualExtensionFolders()].flatMap(copiesIn);
  return gone.length < editors.length || unrecorded.some(isInstalled) ? 0 : disconnectAll(store);
}

async function disconnectAll(store: Store): Promise<number> {
  let code = 0;
  const attempt = (step: () => Promise<void>): Promise<void> =>
    step().catch((error: unknown) => {
      // The launcher stays and keeps the user's own status line running; the other tools are still restored.
      console.error(asQuotaError(error).message);
      code = 1;
    });
  // Whoever set a reserve, nothing of ours may go on stopping a tool.
  for (const tool of guardedTools(PROVIDERS))
    await attempt(() => removeReserves(ownProfile(tool, store), store, () => true));
  for (const [source, connection] of FED_SOURCES.flatMap((each) => editorsConnectionsTo(each, store))) {
    await attempt(async () => {
      (await source.load()).logout?.(store, connection);
      store.connections.remove(connection.id);
    });
  }
  return code;
}

function editorsConnectionsTo(source: FedSource, store: Store): [FedSource, Connection][] {
  // What the command line connected stays. It names no editor; a damaged file names no provider either.
  const recorded = store.connections
    .list()
    .filter((each) => each.provider === source.feed.provider && each.source === source.id)
    .filter(({ editorName, providerLabel }) => editorName !== null || providerLabel === null);
  const stray = strayOf(source, store);
  const isAnothers = (folder: string): boolean =>
    existsSync(folder) && realPathOf(folder) !== realPathOf(store.folder);
  return [...recorded, ...(stray && !stray.stores.some(isAnothers) ? [stray.connection] : [])].map(
    (connection) => [source, connection],
  );
}

/** An editor lists in `.obsolete` the folders that it will delete at a later start. */
function isInUse(folder: string): boolean {
  const obsolete = parseJson(textOf(join(dirname(folder), '.obsolete')) ?? '');
  return existsSync(folder) && !(isObject(obsolete) && obsolete[basename(folder)]);
}

function copiesIn(extensions: string): string[] {
  return filesIn(extensions)
    .filter((name) => name.startsWith(`${EXTENSION_ID}-`))
    .map((name) => join(extensions, name));
}

/** Such as ~/.vscode/extensions and ~/.cursor-server/extensions, and those of code-server and Flatpak. */
function usualExtensionFolders(): string[] {
  const inside = (folder: string): string[] => filesIn(folder).map((name) => join(folder, name));
  return [
    ...inside(homedir()).filter((folder) => basename(folder).startsWith('.')),
    join(homedir(), '.local', 'share', 'code-server'),
    ...inside(join(homedir(), '.var', 'app')).flatMap((app) => inside(join(app, 'data'))),
  ].map((folder) => join(folder, 'extensions'));
}
