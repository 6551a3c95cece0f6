import { phrase } from '../../quota/language';
import type { Provider } from '../provider';

export const openRouter: Provider = {
  id: 'openrouter',
  label: 'OpenRouter',
  usagePage: 'https://openrouter.ai/activity',
  hosts: ['openrouter.ai'],
  sources: [
    {
      kind: 'polled',
      id: 'api',
      access: 'secret',
      takesKey: true,
      offer: { title: phrase('OpenRouter'), detail: phrase('Your credits, and the limit of a key') },
      load: async () => (await import('./driver')).openRouterDriver,
    },
  ],
};
