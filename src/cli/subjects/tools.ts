/** The tools and profiles that `reserve` and `projects` act on. */
import { QuotaError } from '../../platform/errors';
import { nameOfFolder } from '../../platform/paths';
import { plainLine } from '../../platform/text';
import { toolsOf } from '../../profiles/profiles';
import { canHave, type Profile, type Purpose, type Tool } from '../../profiles/tool';
import { phrase, type Phrase } from '../../quota/language';
import type { Run } from '../run';
import { unknown, UsageError } from '../usage-error';
import { providerNamed } from './provider-names';

export function toolsWith(purpose: Purpose, { catalogue }: Run): Tool[] {
  return toolsOf(catalogue.providers).filter((tool) => canHave(purpose, tool));
}

/** `lack` says what the other providers cannot do. */
export function toolNamed(name: string, purpose: Purpose, lack: string, run: Run): Tool {
  const tools = toolsWith(purpose, run);
  const names = tools.map((tool) => tool.name);
  const named = providerNamed(name, run.catalogue.providers);
  const tool = tools.find(({ provider }) => provider === named?.id);
  if (tool) return tool;
  if (!named) throw unknown('tool', name, names);
  throw new UsageError(`${named.label} ${lack}. Only ${names.join(' and ')} can.`);
}

export function demandConnected(profile: Profile, run: Run): void {
  const channels = run.reader().channels();
  if (!channels.some(({ key, connection }) => key === profile.key && connection))
    throw new QuotaError('login-required', notConnected(profile));
}

export function notConnected(profile: Profile): Phrase {
  const remedy = { kind: 'connect', tool: profile.tool.name } as const;
  return phrase('{0} is not connected, so nothing is known of its limits.', titleOf(profile), remedy);
}

export function titleOf({ tool, folder }: Profile): string {
  return plainLine(`${tool.label} (${nameOfFolder(folder)})`);
}
