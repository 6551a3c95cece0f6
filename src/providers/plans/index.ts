import { phrase } from '../../quota/language';
import type { Provider } from '../provider';
import { PLANS, type Plan } from './plans';

export const PLAN_PROVIDERS: Provider[] = PLANS.map(providerOf);

function providerOf(plan: Plan): Provider {
  const { id, label, about, keyPage, usagePage = keyPage, minIntervalMs } = plan;
  const { host } = new URL(plan.url);
  return {
    id,
    label,
    qualifiesGroups: true,
    usagePage,
    hosts: [host],
    sources: [
      {
        kind: 'polled',
        id: 'api',
        access: 'secret',
        takesKey: true,
        minIntervalMs,
        offer: {
          title: phrase('{0}', label),
          detail: about ? phrase('{0}, with a key for {1}', about, host) : phrase('With a key for {0}', host),
        },
        load: async () => (await import('./driver')).createPlanDriver(plan),
      },
    ],
  };
}
