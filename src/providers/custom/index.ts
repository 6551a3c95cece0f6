import { digest } from '../../platform/digest';
import { isObject } from '../../platform/json';
import { plainLine } from '../../platform/text';
import { phrase, t } from '../../quota/language';
import { SECOND } from '../../quota/time';
import type { Provider } from '../provider';
import { parseEntry, type CustomProvider } from './setting';

/** A bad entry of the setting spoils no other. */
export function customProviders(
  setting: unknown,
  reservedIds: string[],
): { providers: Provider[]; accepted: unknown[]; mistakes: string[] } {
  if (!Array.isArray(setting))
    return {
      providers: [],
      accepted: [],
      mistakes: [t('quotaGlance.customProviders must be a list of entries.')],
    };
  const providers: Provider[] = [];
  const accepted: unknown[] = [];
  const mistakes: string[] = [];
  setting.forEach((data: unknown, index) => {
    const name =
      isObject(data) && typeof data.id === 'string' ? plainLine(data.id).slice(0, 40) : `#${index + 1}`;
    const reject = (field: string, fault: string): number =>
      mistakes.push(t('Custom provider {0} is left out: {1} {2}.', name, field, fault));
    const parsed = parseEntry(data);
    if (!('entry' in parsed)) reject(parsed.field, parsed.fault);
    else if ([...reservedIds, ...providers.map(({ id }) => id)].includes(parsed.entry.id))
      reject('id', t('is already taken'));
    else {
      providers.push(providerOf(parsed.entry));
      accepted.push(data);
    }
  });
  return { providers, accepted, mistakes };
}

function providerOf(entry: CustomProvider): Provider {
  const label = entry.label ?? entry.id;
  return {
    id: entry.id,
    label,
    qualifiesGroups: true,
    isCustom: true,
    hosts: [new URL(entry.request.url).host],
    sources: [
      {
        kind: 'polled',
        id: 'api',
        access: 'secret',
        takesKey: entry.apiKey !== undefined,
        offer: {
          title: phrase('{0}', label),
          detail: phrase('Custom provider at {0}', new URL(entry.request.url).host),
        },
        minIntervalMs: entry.refreshInterval * SECOND,
        revision: digest(JSON.stringify(entry)),
        load: async () => (await import('./driver')).createCustomDriver(entry, label),
      },
    ],
  };
}
