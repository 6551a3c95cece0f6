import { accessSync, constants, existsSync } from 'node:fs';
import { homedir, release } from 'node:os';
import { dirname } from 'node:path';
import { systemCode } from '../platform/errors';
import { VERSION } from '../platform/product';
import { redact } from '../platform/redact';
import { say, t } from '../quota/language';
import { limitsOf } from '../quota/model';
import type { Store } from '../store/store';
import { formatAge, formatDuration } from '../view/format';
import { isFresh, type Entry } from './accounts';
import type { Channel } from './channels';

export interface Examination {
  /** The editor or the CLI, and which side of a remote it runs on. */
  host: string[];
  store: Store;
  channels: Channel[];
  entries: Entry[];
  mistakes: string[];
  now: number;
}

/** Plain text for a bug report: it names no account, and has no token or home folder in it. */
export function doctorReport({ host, store, channels, entries, mistakes, now }: Examination): string {
  const lines = [
    `Quota Glance ${VERSION}`,
    ...host,
    `Node ${process.versions.node}, ${process.platform} ${release()} ${process.arch}`,
    t('Store: {0} ({1})', store.folder, writability(store.folder)),
    ...(process.env.QUOTA_GLANCE_ENDPOINTS
      ? [t('QUOTA_GLANCE_ENDPOINTS is set, so some services are replaced by local servers.')]
      : []),
    ...mistakes,
    ...channels.flatMap((channel) => {
      const own = entries.filter((entry) => entry.channel.key === channel.key);
      const findings =
        own.length > 0
          ? own.flatMap((entry) => findingsOf(entry, store, now))
          : [t('Turned off in the settings.')];
      return [
        '',
        `${channel.provider.label} / ${channel.sourceId}`,
        ...findings.map((finding) => `  ${finding}`),
      ];
    }),
  ];
  const text = `${lines.join('\n')}\n`;
  return redact(homedir().length > 1 ? text.replaceAll(homedir(), '~') : text);
}

function findingsOf({ channel, record }: Entry, store: Store, now: number): string[] {
  const { problem, reading, readAt, steps, holdUntil, paused } = record;
  const findings = [
    channel.connection?.editor &&
      t('Its secret is held by {0}, which alone can read it.', channel.connection.editorName ?? '?'),
    ...steps.map(say),
    reading &&
      readAt !== null &&
      t(
        'Last good reading: {0}; groups: {1}; limits: {2}.',
        formatAge(readAt, now),
        reading.groups.length,
        limitsOf(reading).length,
      ),
    problem && t('Problem ({0}): {1}', problem.code, say(problem.message)),
    isFresh(record, now) && t('Working.'),
    !reading && !problem && t('Not read yet.'),
    paused && t('Polling has stopped.'),
    holdUntil > now && t('The server asked for a pause, which ends in {0}.', formatDuration(holdUntil - now)),
    store.records.isFromNewerVersion(channel.key) &&
      t('Its stored file is from a newer Quota Glance and is left as it is. Update this one.'),
  ];
  return findings.flatMap((finding) => finding || []);
}

function writability(folder: string): string {
  let existing = folder;
  while (!existsSync(existing) && dirname(existing) !== existing) existing = dirname(existing);
  try {
    accessSync(`${existing}/`, constants.W_OK);
    return t('writable');
  } catch (error) {
    return t('not writable: {0}; fix its permissions or set QUOTA_GLANCE_HOME', systemCode(error) ?? '');
  }
}
