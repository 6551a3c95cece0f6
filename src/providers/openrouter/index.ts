import { phrase } from '../../quota/language';
import type { Provider } from '../provider';

export const openRouter: Provider = {
  id: 'openrouter',
  label: 'OpenRouter',
  sources: [
    {
      id: 'api',
      access: 'secret',
      offer: { title: phrase('OpenRouter'), detail: phrase('In the browser, or with a key that you paste') },
      load: async () => (await import('./driver')).openRouterDriver,
    },
  ],
};
