/** The plans whose replies the custom providers' own form can describe. */
import * as v from 'valibot';
import { numeric, orNull } from '../../platform/fields';
import { translatable } from '../../quota/language';
import { responseFields, type WrittenMapping } from '../custom/setting';
import { readReply } from '../custom/mapping';
import type { Fault, Plan } from './plan';

const envelope = v.object({
  success: orNull(v.boolean()),
  status: orNull(v.boolean()),
  code: orNull(numeric),
});

/** An envelope that says that it failed, or has a code other than 0. */
function failureIn(reply: unknown): Fault | null {
  const { success, status, code = null } = v.parse(orNull(envelope), reply) ?? {};
  return (success ?? (status !== false && !code)) ? null : { code };
}

function mapped(mapping: WrittenMapping): Plan['parse'] {
  return (reply, { label, now }) => {
    const name = mapping.windows ? label : translatable('Balance');
    const { groups, credits } = readReply(reply, v.parse(responseFields, mapping), name, now);
    return { groups, credits };
  };
}

const withoutSubscription = v.object({ subscription: v.literal(false) });
const withoutLimits = v.object({
  success: v.literal(true),
  data: v.nullable(v.object({ limits: v.nullable(v.strictTuple([])) })),
});

export const MAPPED: Plan[] = [
  {
    id: 'moonshot',
    label: 'Moonshot',
    url: 'https://api.moonshot.ai/v1/users/me/balance',
    keyPage: 'https://platform.kimi.ai/console/api-keys',
    usagePage: 'https://platform.kimi.ai/console',
    faultIn: failureIn,
    parse: mapped({ remaining: '/data/available_balance', unit: 'USD' }),
  },
  {
    id: 'moonshot-cn',
    label: 'Moonshot China',
    url: 'https://api.moonshot.cn/v1/users/me/balance',
    keyPage: 'https://platform.kimi.com/console/api-keys',
    usagePage: 'https://platform.kimi.com/console',
    faultIn: failureIn,
    parse: mapped({ remaining: '/data/available_balance', unit: 'CNY' }),
  },
  {
    id: 'vercel',
    label: 'Vercel AI Gateway',
    url: 'https://ai-gateway.vercel.sh/v1/credits',
    keyPage: 'https://vercel.com/d?to=%2F%5Bteam%5D%2F%7E%2Fai-gateway%2Fapi-keys',
    usagePage: 'https://vercel.com/d?to=%2F%5Bteam%5D%2F%7E%2Fai-gateway',
    parse: mapped({ remaining: '/balance', unit: 'USD' }),
  },
  {
    id: 'poe',
    label: 'Poe',
    url: 'https://api.poe.com/usage/current_balance',
    keyPage: 'https://poe.com/api/keys',
    usagePage: 'https://poe.com/api',
    parse: mapped({ remaining: '/current_point_balance', unit: translatable('points') }),
  },
  {
    id: 'kilo',
    label: 'Kilo',
    url: 'https://api.kilo.ai/api/profile/balance',
    keyPage: 'https://app.kilo.ai/profile',
    usagePage: 'https://app.kilo.ai/profile',
    parse: mapped({ remaining: '/balance', unit: 'USD' }),
  },
  {
    id: 'chutes',
    label: 'Chutes',
    url: 'https://api.chutes.ai/users/me/subscription_usage',
    keyPage: 'https://chutes.ai/app/api',
    usagePage: 'https://chutes.ai/app',
    faultIn: (reply) => (v.is(withoutSubscription, reply) ? 'no-plan' : null),
    parse: mapped({
      windows: { four_hour: '4h', monthly: '1mo' },
      remaining: '/remaining',
      used: '/usage',
      total: '/cap',
      reset: '/reset_at',
    }),
  },
  {
    id: 'cline',
    label: 'ClinePass',
    url: 'https://api.cline.bot/api/v1/users/me/plan/usage-limits',
    keyPage: 'https://app.cline.bot/dashboard/account?tab=api-keys',
    usagePage: 'https://app.cline.bot/dashboard/subscription',
    faultIn: (reply) => (v.is(withoutLimits, reply) ? 'no-plan' : failureIn(reply)),
    parse: mapped({
      items: '/data/limits',
      label: '/type',
      windows: { five_hour: '5h', weekly: '1w', monthly: '1mo' },
      used: '/percentUsed',
      total: 100,
      unit: '%',
      reset: '/resetsAt',
    }),
  },
];
