/** The script that a tool's status line runs. It lives in the store, whose path no update changes. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { isFromNewerRelease, stamped, writeIfChanged } from '../platform/copies';
import { filesIn, remove } from '../platform/files';
import { shellQuoted } from '../platform/shell';

/** Tells the feed which profile's launcher started it. */
export const LAUNCHER_VARIABLE = 'QUOTA_GLANCE_LAUNCHER';

const PREFIX = 'quota-glance-feed-';
const BUNDLE = 'quota-glance.cjs';
/** Release 0.1.0 writes its own program here at every start. */
const OLD_BUNDLE = 'feed.cjs';

export interface Launch {
  storeFolder: string;
  /** The profile's. */
  name: string;
  feedName: string;
  /** The editor's own Node or Electron, so that none is needed on PATH. */
  runtime: string;
  earlierCommand: string | null;
}

export function launcherFile(name: string, platform = process.platform): string {
  return `${PREFIX}${name}.${platform === 'win32' ? 'cmd' : 'sh'}`;
}

/** Copies the feed's bundle out of the extension's folder, which goes with each update, and writes its launcher. */
export function installLauncher(launch: Launch, bundleFolder: string): void {
  const folder = join(launch.storeFolder, 'feeds');
  const bundle = join(folder, BUNDLE);
  if (!isFromNewerRelease(bundle))
    writeIfChanged(bundle, stamped(readFileSync(join(bundleFolder, 'cli.cjs'), 'utf8')));
  writeIfChanged(join(folder, launcherFile(launch.name)), launcherScript(launch, process.platform), 0o700);
}

export function removeLauncher(storeFolder: string, name: string): void {
  const folder = join(storeFolder, 'feeds');
  remove(join(folder, launcherFile(name)));
  if (filesIn(folder).some((file) => file.startsWith(PREFIX))) return;
  for (const bundle of [BUNDLE, OLD_BUNDLE]) remove(join(folder, bundle));
}

export function launcherScript(
  { storeFolder, name, feedName, runtime, earlierCommand }: Launch,
  platform: NodeJS.Platform,
): string {
  if (platform === 'win32') {
    const quoted = `"${runtime.replaceAll('%', '%%')}"`;
    const args = `"%~dp0${BUNDLE}" feed ${feedName}`;
    // The runtime's path is written in UTF-8.
    const lines = [
      '@echo off',
      'chcp 65001 <nul >nul',
      'setlocal',
      'set ELECTRON_RUN_AS_NODE=1',
      'set "QUOTA_GLANCE_HOME=%~dp0.."',
      `set ${LAUNCHER_VARIABLE}=${name}`,
      `if exist ${quoted} (${quoted} ${args}) else (node ${args})`,
      'exit /b 0',
    ];
    return `${lines.join('\r\n')}\r\n`;
  }
  const args = [join(storeFolder, 'feeds', BUNDLE), 'feed', feedName].map(shellQuoted).join(' ');
  // A snap's numbered folders go with its updates.
  const lasting = runtime.replace(/^(\/snap\/[^/]+)\/x?\d+\//, '$1/current/');
  return `#!/bin/sh
# Written by Quota Glance, and rewritten when the editor moves.
export QUOTA_GLANCE_HOME=${shellQuoted(storeFolder)} ${LAUNCHER_VARIABLE}=${name}
node=${shellQuoted(lasting)}
[ -x "$node" ] || node=$(command -v node)
[ -x "$node" ] && ELECTRON_RUN_AS_NODE=1 exec "$node" ${args}
${earlierCommand === null ? 'exit 0' : `exec /bin/sh -c ${shellQuoted(earlierCommand)}`}
`;
}
