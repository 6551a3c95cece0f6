/** What keeps Claude Code from running a mod or a status line, as far as files say. */
import { basename, dirname, join } from 'node:path';
import { valueAt, type SettingsFile } from '../../feed/settings-file';
import { isVersionBefore } from '../../install/copies';
import { filesIn, textOf } from '../../platform/files';
import { realPathOf } from '../../platform/paths';
import { programOnPath } from '../../platform/program/find';

export const FIRST_WITH_MODS = '2.1.287';

export interface Restriction {
  setting: string;
  path: string;
  /** Every restriction stops the mod; this says whether it stops the status line too. */
  stopsStatusLine: boolean;
}

const MANAGED_ONLY = ['allowManagedHooksOnly', 'allowManagedModsOnly'];

/** The settings that stand in the way, among the user's and their organisation's. */
export function restrictionsIn(file: SettingsFile): Restriction[] {
  const managed = managedFiles().map((path) => ({ path, text: textOf(path) ?? '' }));
  return [file, ...managed].flatMap((each) =>
    ['disableAllHooks', ...(each === file ? [] : MANAGED_ONLY)]
      .filter((setting) => valueAt(each, setting) === true)
      .map((setting) => ({ setting, path: each.path, stopsStatusLine: setting !== 'allowManagedModsOnly' })),
  );
}

/** The version of the `claude` on PATH, if it is too old for mods. Its installer and npm both name it on the disk. */
export function versionWithoutMods(): string | null {
  const program = programOnPath('claude');
  if (program === null) return null;
  const real = realPathOf(program);
  const folder = dirname(real);
  const packages = [folder, dirname(folder), join(folder, 'node_modules', '@anthropic-ai', 'claude-code')]
    .filter((each) => basename(each) === 'claude-code')
    .map((each) => valueAt({ text: textOf(join(each, 'package.json')) ?? '' }, 'version'));
  const version = [basename(real), basename(folder), ...packages]
    .map(String)
    .find((each) => /^\d+\.\d+\.\d+$/.test(each));
  return version && isVersionBefore(version, FIRST_WITH_MODS) ? version : null;
}

function managedFiles(): string[] {
  const folder = managedFolder();
  const parts = join(folder, 'managed-settings.d');
  const names = filesIn(parts).filter((name) => name.endsWith('.json'));
  return [join(folder, 'managed-settings.json'), ...names.map((name) => join(parts, name))];
}

function managedFolder(): string {
  const { QUOTA_GLANCE_SEARCH_IN: confinedTo, ProgramFiles = 'C:\\Program Files' } = process.env;
  if (confinedTo) return join(confinedTo, 'claude-code');
  if (process.platform === 'win32') return join(ProgramFiles, 'ClaudeCode');
  return process.platform === 'darwin' ? '/Library/Application Support/ClaudeCode' : '/etc/claude-code';
}
