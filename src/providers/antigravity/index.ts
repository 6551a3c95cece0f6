import { phrase } from '../../quota/language';
import { SECOND } from '../../quota/time';
import type { Provider } from '../provider';

export const ANTIGRAVITY_SOURCES = ['auto', 'google', 'local', 'off'] as const;
export type AntigravitySource = (typeof ANTIGRAVITY_SOURCES)[number];

export function antigravity(chosen: AntigravitySource): Provider {
  const offUnless = (kind: AntigravitySource): boolean => chosen !== 'auto' && chosen !== kind;
  return {
    id: 'antigravity',
    label: 'Antigravity',
    sources: [
      {
        id: 'google',
        access: 'secret',
        off: offUnless('google'),
        offer: {
          title: phrase('Antigravity through Google'),
          detail: phrase('Needs your own OAuth client in a project that Google has allow-listed'),
        },
        load: async () => (await import('./google/driver')).googleDriver,
      },
      {
        id: 'local',
        access: 'open',
        off: offUnless('local'),
        deadlineMs: 9 * SECOND,
        load: async () => (await import('./local/driver')).createLocalDriver(),
      },
      {
        id: 'feed',
        access: 'opt-in',
        off: offUnless('local'),
        offer: {
          title: phrase('agy CLI'),
          detail: phrase('Takes Antigravity’s figures from the status line of agy'),
        },
        awaiting: phrase('Waiting for agy. Its status line reports only while it is open in a terminal.'),
        load: async () =>
          (await import('../../feed/driver')).feedDriver((await import('./agy-feed')).agyFeed),
      },
    ],
  };
}
