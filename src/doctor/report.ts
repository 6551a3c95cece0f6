import { accessSync, constants, existsSync } from 'node:fs';
import { homedir, release } from 'node:os';
import { dirname } from 'node:path';
import type { Channel } from '../accounts/channels';
import { isFresh, type Entry } from '../accounts/entries';
import { causeOf } from '../platform/errors';
import { VERSION } from '../platform/product';
import { redact } from '../platform/redact';
import { turnsOff, type Catalogue } from '../providers/catalogue';
import { say, t } from '../quota/language';
import { limitsOf } from '../quota/model';
import type { Store } from '../store/store';
import { formatAge, formatDuration } from '../view/format';

export interface Examination {
  /** The editor or the CLI, and which side of a remote it runs on. */
  host: string[];
  store: Store;
  channels: Channel[];
  entries: Entry[];
  catalogue: Catalogue;
  now: number;
}

/** Plain text for a bug report: it names no account, and has no token or home folder in it. */
export async function doctorReport(examination: Examination): Promise<string> {
  const { host, store, channels, catalogue } = examination;
  const sections = await Promise.all(
    channels.map(async (channel) => [
      '',
      `${channel.provider.label} / ${channel.sourceId}`,
      ...(await findingsOf(channel, examination)).map((finding) => `  ${finding}`),
    ]),
  );
  const lines = [
    `Quota Glance ${VERSION}`,
    ...host,
    `Node ${process.versions.node}, ${process.platform} ${release()} ${process.arch}`,
    t('Store: {0} ({1})', store.folder, writability(store.folder)),
    ...(process.env.QUOTA_GLANCE_ENDPOINTS
      ? [t('QUOTA_GLANCE_ENDPOINTS is set, so some services are replaced by local servers.')]
      : []),
    ...catalogue.mistakes,
    ...sections.flat(),
  ];
  return forPasting(lines);
}

export function forPasting(lines: string[]): string {
  const text = `${lines.join('\n')}\n`;
  return redact(homedir().length > 1 ? text.replaceAll(homedir(), '~') : text);
}

async function findingsOf(
  channel: Channel,
  { entries, store, catalogue, now }: Examination,
): Promise<string[]> {
  const { source, connection, provider } = channel;
  const own = entries.filter((entry) => entry.channel.key === channel.key);
  const current = own.filter(({ seenBy }) => seenBy !== 'none');
  const objections = store.editors
    .list()
    .filter(({ settings }) => turnsOff(settings, provider, source))
    .map(({ id, name }) =>
      t(
        'Turned off in the settings of {0}, which bind the command line too ({1}).',
        name,
        store.editors.pathOf(id),
      ),
    );
  const state = current[0]?.state;
  if (!state) return objections.length > 0 ? objections : [t('Turned off in the settings.')];

  const folder = channel.home?.isUsual === false ? channel.home.folder : connection?.home;
  const findings = [
    folder && t('Its folder: {0}', folder),
    ...objections,
    connection?.editor &&
      t('Its secret is held by {0}, which alone can read it.', connection.editorName ?? '?'),
    ...state.steps.map(say),
    ...((connection && (await source?.load(catalogue.surroundings))?.diagnose?.(store, connection)) ?? []),
    ...current.flatMap((entry) => accountFindings(entry, now)),
    own.length > current.length && t('Accounts seen earlier: {0}.', own.length - current.length),
    state.paused && t('Polling has stopped.'),
    state.holdUntil > now &&
      t('The server asked for a pause, which ends in {0}.', formatDuration(state.holdUntil - now)),
    store.sources.isFromNewerVersion(channel.stateName) &&
      t('Its stored file is from a newer Quota Glance and is left as it is. Update this one.'),
  ];
  return findings.flatMap((finding) => finding || []);
}

function accountFindings(entry: Entry, now: number): (string | false | null)[] {
  const { stored, problem } = entry;
  return [
    stored &&
      t(
        'Last good reading: {0}; groups: {1}; limits: {2}.',
        formatAge(stored.readAt, now),
        stored.reading.groups.length,
        limitsOf(stored.reading).length,
      ),
    problem && t('Problem ({0}): {1}', problem.code, say(problem.message)),
    isFresh(entry, now) && t('Working.'),
    !stored && !problem && t('Not read yet.'),
  ];
}

function writability(folder: string): string {
  let existing = folder;
  while (!existsSync(existing) && dirname(existing) !== existing) existing = dirname(existing);
  try {
    accessSync(`${existing}/`, constants.W_OK);
    return t('writable');
  } catch (error) {
    return t('not writable: {0}; fix its permissions or set QUOTA_GLANCE_HOME', causeOf(error));
  }
}
