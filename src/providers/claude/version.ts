import { basename, dirname, join } from 'node:path';
import { isVersionBefore } from '../../install/copies';
import { textOf } from '../../platform/files';
import { realPathOf } from '../../platform/paths';
import { programOnPath } from '../../platform/program/find';
import { valueAt } from '../../profiles/settings-file';

export const FIRST_WITH_MODS = '2.1.287';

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
