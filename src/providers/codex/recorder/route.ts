/** Codex waits for its recorder after each request, so that is a shell script. Windows has no such shell, and runs our program. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { isFromNewerRelease, stamped, writeIfChanged } from '../../../install/copies';
import { shellQuoted, warningsFor, writeLauncher } from '../../../install/launcher';
import { recorderLauncherFile, RECORDERS_FOLDER } from '../../../install/names';
import { removeProgram } from '../../../install/program';
import { remove, removeIfEmpty } from '../../../platform/files';
import { nameOfFolder } from '../../../platform/paths';
import { BUNDLE_FOLDER } from '../../../platform/product';
import type { Route } from '../../../profiles/edits';
import { Profiles } from '../../../profiles/profiles';
import { RECORDS, type Profile } from '../../../profiles/tool';
import { t } from '../../../quota/language';
import type { Store } from '../../../store/store';
import { hookCommand, hookEntries } from '../hook-entries';
import { RECORDER_EVENT, runsRecorder } from '../recognise';

const isWindows = process.platform === 'win32';
/** In seconds. It bounds the delay where the store's disk hangs. */
const TIMEOUT = isWindows ? 15 : 5;

export function recorderHookRoute({ tool, key }: Profile, store: Store): Route {
  const inStore = `${RECORDERS_FOLDER}/${recorderLauncherFile(tool.name)}`;
  const path = join(store.folder, inStore);
  // A hook that does not hold Codex up is ended with "codex exec", and its last request would be lost.
  const handler = {
    type: 'command',
    command: hookCommand(store.folder, inStore, 'request'),
    timeout: TIMEOUT,
  };
  const recorded = (): Profile[] =>
    new Profiles(tool, store).list().filter((each) => RECORDS.isKept(store, each.key));

  return {
    ...hookEntries({ handlers: { [RECORDER_EVENT]: handler }, runsUs: runsRecorder }),
    explain: (file) => [
      t(
        'This adds a hook to {0}, which Codex runs after each request. It does so only once you have trusted the hook, in its /hooks.',
        nameOfFolder(file.path),
      ),
      ...(isWindows ? warningsFor(path, 'recorder') : []),
    ],
    install: () => write(path, recorded(), store),
    uninstall() {
      const others = recorded().filter((each) => each.key !== key);
      if (others.length > 0) return write(path, others, store);
      remove(path);
      if (isWindows) removeProgram(store.folder, 'recorder');
      removeIfEmpty(join(store.folder, RECORDERS_FOLDER));
    },
  };
}

/** All homes share the script, since their hooks.json can be a link to one file. */
function write(path: string, homes: Profile[], store: Store): void {
  if (isWindows)
    return writeLauncher({ path, storeFolder: store.folder, use: { kind: 'recorder', tool: 'codex' } });
  if (isFromNewerRelease(path)) return;
  const { spoolFolder, consents } = store.recordings;
  const given = [
    '#!/bin/sh',
    `spool=${shellQuoted(spoolFolder)}`,
    `consents=${shellQuoted(consents.folder)}`,
    `connections=${shellQuoted(store.connections.folder)}`,
    `set -- ${homes.flatMap(({ key, folder }) => [key, folder].map(shellQuoted)).join(' ')}`,
  ];
  try {
    writeIfChanged(
      path,
      stamped([...given, readFileSync(join(BUNDLE_FOLDER, 'codex-recorder.sh'), 'utf8')].join('\n'), '#'),
      0o700,
    );
  } catch (error) {
    store.onFailure(error);
    throw store.unwritable();
  }
}
