/** Made-up accounts, put straight into a store with a month of history. No source of the product reads them. */
import { newAmount, newLimit } from '../../src/quota/model.ts';
import { DAY, HOUR, MINUTE } from '../../src/quota/time.ts';
import { accountKeyOf, connectionId } from '../../src/store/keys.ts';
import { Store } from '../../src/store/store.ts';
import { courseOf, writeMonth } from './week.js';

const SOURCE = 'simulated';
const LENGTHS = { hours: 5 * HOUR, week: 7 * DAY, month: 30 * DAY };

/** Each limit is `[what is left, hours until its reset]`. */
const plan = (provider, label, address, name, limits, fields) => ({
  provider,
  label,
  address,
  plan: name,
  groups: [{ id: provider, label, limits }],
  ...fields,
});
const balance = (provider, label, remaining, unit) => ({
  provider,
  label,
  credits: [{ label: 'Balance', ...newAmount({ remaining, unit }) }],
});
const earlier = (address, hoursAgo, gemini, claude) => ({
  provider: 'antigravity',
  address,
  plan: 'Pro',
  hoursAgo,
  groups: [
    { id: 'gemini', label: 'Gemini Models', limits: { week: gemini } },
    { id: '3p', label: 'Claude and GPT models', limits: { week: claude } },
  ],
});

/** With the simulator's Antigravity, the first two make three accounts and all make twelve. */
export const ACCOUNTS = [
  plan('codex', 'Codex', 'dev@example.com', 'Plus', { week: [59, 50], hours: [63, 3] }),
  plan('claude', 'Claude Code', null, null, { week: [56, 76], hours: [82, 3.5] }),
  plan('copilot', 'Copilot', 'octo-dev', 'Pro', { month: [62, 12 * 24] }),
  balance('deepseek', 'DeepSeek', 64.2, 'CNY'),
  earlier('work@example.com', 110, [0, -70], [35, -70]),
  plan('codex', 'Codex', 'team@example.com', 'Business', { week: [74, 98], hours: [0, 1.4] }),
  plan('zai', 'Z.ai', null, 'Lite', { week: [81, 120], hours: [95, 4] }),
  plan('kimi', 'Kimi Code', null, null, { week: [47, 30], hours: [100, 5] }),
  plan('minimax', 'MiniMax', null, 'Plus', { hours: [71, 2.2] }),
  balance('openrouter', 'OpenRouter', 12.5, 'USD'),
  earlier('home@example.com', 30, [0, 41], [12, 41]),
];

/** Two plans, a balance and an account seen earlier. */
export const A_FEW = [...ACCOUNTS.slice(0, 2), ...ACCOUNTS.slice(3, 5)];

/** Their figures stand still, and count as fresh for a day. */
export function seedAccounts(folder, now, accounts) {
  const store = new Store(folder);
  for (const account of accounts) {
    const { provider, label, address = null, hoursAgo = 0 } = account;
    const accountKey = accountKeyOf(provider, address);
    const readAt = now - hoursAgo * HOUR;
    const readingAt = (time) => readingOf(account, time, readAt, now);
    writeMonth(store.history, accountKey, readAt, readingAt);

    // An account of a real source that the source does not show is a remembered one.
    const source = hoursAgo > 0 ? 'local' : (account.source ?? SOURCE);
    const stored = { accountKey, source, readAt, freshUntil: readAt + DAY, drainedAt: {}, workspace: null };
    store.accounts.write({ ...stored, reading: readingAt(readAt) });
    if (source === SOURCE)
      store.connections.save(connectionId(provider, SOURCE, { accountKey }), { providerLabel: label });
  }
}

function readingOf({ address = null, plan = null, groups = [], credits = [] }, time, readAt, now) {
  const limitOf = ([id, [left, hours]]) => {
    const resetsAt = Math.round((now + hours * HOUR) / (10 * MINUTE)) * 10 * MINUTE;
    const course = courseOf(readAt, LENGTHS[id], resetsAt, left, [44, 21, 58, 0, 37]);
    const remainingPercent = time === readAt ? left : course(time);
    return newLimit({ id, windowMinutes: LENGTHS[id] / MINUTE, remainingPercent, resetsAt });
  };
  return {
    account: address,
    plan,
    groups: groups.map((group) => ({
      ...group,
      models: [],
      limits: Object.entries(group.limits).map(limitOf),
    })),
    credits,
  };
}
