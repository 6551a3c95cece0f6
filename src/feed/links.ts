/**
 * A tool's figures reach us along a chain: its settings file, our entry in that, and the files that the entry names in
 * this store. Others can break any link, and the tool then just falls silent, so each is checked whenever figures show.
 */
import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { launcherPath } from '../install/names';
import { filesRunBy, launcherIn, runsFeed } from '../install/recognise';
import { modifiedAt } from '../platform/files';
import { isObject, parseJson } from '../platform/json';
import { orElse } from '../platform/or-else';
import { folderNamed, nameOfFolder, realPathOf } from '../platform/paths';
import { decodeText, type DecodedText } from '../platform/text';
import { phrase, type Phrase, type Remedy } from '../quota/language';
import type { Problem } from '../quota/model';
import type { Feed } from './feed';
import type { Profile, Profiles } from './profiles';
import { commandOf } from './status-line-change';

export interface BrokenLink {
  problem: Problem;
  /** The latest time at which it can have broken. */
  since: number;
}

/** One of our entries in a tool's settings. */
interface Target {
  storeFolder: string;
  files(): string[];
}

export function brokenLinkOf({ feed, store }: Profiles, { settingsFile }: Profile): BrokenLink | null {
  const broken = (code: Problem['code'], message: Phrase, path = settingsFile): BrokenLink => ({
    problem: { code, message, link: null },
    since: changedAt(path),
  });
  const [tool, name, remedy] = [feed.toolLabel, nameOfFolder(settingsFile), connectAgain(feed)];

  const file = decodedFile(settingsFile);
  const settings = file && (file.text.trim() ? parseJson(file.text) : {});
  if (!file || (feed.needsPlainJson && !(isObject(settings) && isUsualEncoding(file))))
    return broken(
      'bad-file',
      phrase('{0} cannot load {1}, so no figures come.', tool, name, { kind: 'doctor' }),
    );
  // A tool that allows comments may well load what we could not parse here.
  if (!isObject(settings) && mentionsUs(file.text)) return null;
  if (!isObject(settings) || (targetsIn(settings, feed).length === 0 && !callsFeed(settings))) {
    const message = phrase('{0} is disconnected: {1} no longer names Quota Glance.', tool, name, remedy);
    return broken('disconnected', message);
  }

  const offSwitch = feed.offSwitchIn(settings);
  if (offSwitch) return broken('bad-file', stoppedBy(offSwitch, settingsFile));

  for (const { storeFolder, files } of targetsIn(settings, feed)) {
    const missing = files().find((path) => !existsSync(path));
    if (missing) {
      const message = phrase('{0} is disconnected: {1} is missing.', tool, nameOfFolder(missing), remedy);
      return broken('disconnected', message, missing);
    }
    if (realPathOf(storeFolder) !== realPathOf(store.folder)) {
      const other = nameOfFolder(storeFolder);
      return broken('disconnected', phrase('{0} reports to another store, in {1}.', tool, other, remedy));
    }
  }
  return null;
}

/** The stores that our entries in a profile's settings point to, whether or not they still exist. */
export function storesNamedBy({ feed, store }: Profiles, { settingsFile }: Profile): string[] {
  const text = decodedFile(settingsFile)?.text ?? '';
  const settings = parseJson(text);
  if (isObject(settings)) return targetsIn(settings, feed).map(({ storeFolder }) => storeFolder);
  return mentionsUs(text) ? [store.folder] : [];
}

/** What to say of a tool that has no connection and has never reported. */
export function unconnected(profiles: Profiles): Problem {
  const { feed } = profiles;
  const profile = profiles.own();
  // A status line that the user has set by hand needs no connection.
  if (callsFeed(settingsOf(profile)) && !brokenLinkOf(profiles, profile)) return awaited(feed);
  const message = phrase('{0} is not connected.', feed.toolLabel, { kind: 'connect', tool: feed.name });
  return { code: 'login-required', message, link: null };
}

export function awaited({ awaiting }: Feed): Problem {
  return { code: 'waiting', message: awaiting, link: null };
}

export function stoppedBy(setting: string, path: string): Phrase {
  return phrase(
    'The setting {0} in {1} stops the figures. Change it, then try again.',
    setting,
    nameOfFolder(path),
  );
}

export function connectAgain({ name }: Feed): Remedy {
  return { kind: 'reconnect', tool: name };
}

/** UTF-8, or UTF-16 as Windows writes it. */
export function isUsualEncoding({ encoding, bom }: DecodedText): boolean {
  return encoding === 'utf8' || (encoding === 'utf16le' && bom);
}

function targetsIn(settings: Record<string, unknown>, { plugin }: Feed): Target[] {
  const plugins = (plugin?.foldersIn(settings) ?? []).map(folderNamed).map((folder) => ({
    storeFolder: dirname(folder),
    files: () => plugin?.files.map((file) => join(folder, file)) ?? [],
  }));
  const launcher = launcherIn(commandOf(settings.statusLine));
  if (!launcher) return plugins;
  const { storeFolder, name } = launcher;
  return [...plugins, { storeFolder, files: () => filesRunBy(launcherPath(storeFolder, name)) }];
}

/** For settings that are not plain JSON, whose parser is too large to load for every view. */
function mentionsUs(text: string): boolean {
  return /quota-glance[- ](?:feed|mod)/.test(text);
}

function callsFeed(settings: Record<string, unknown>): boolean {
  return runsFeed(commandOf(settings.statusLine));
}

function settingsOf({ settingsFile }: Profile): Record<string, unknown> {
  const settings = parseJson(decodedFile(settingsFile)?.text ?? '');
  return isObject(settings) ? settings : {};
}

/** Empty for a file that is not there, and null for one that cannot be read. */
export function decodedFile(path: string): DecodedText | null {
  return orElse(null, () => decodeText(existsSync(path) ? readFileSync(path) : Buffer.alloc(0)));
}

/** Deleting a file changes the time of its folder. */
function changedAt(path: string): number {
  return modifiedAt(path) || (dirname(path) === path ? 0 : changedAt(dirname(path)));
}
