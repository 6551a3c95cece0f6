/** The places, beside a key's own limit, where a cap can stand. */
import assert from 'node:assert/strict';
import { mapReply } from '../../src/providers/custom/mapping.ts';
import { parseEntry } from '../../src/providers/custom/setting.ts';
import { parseKey } from '../../src/providers/openrouter/parsers.ts';
import { FORMATS } from '../../src/providers/plans/driver.ts';
import { figures, NOW } from '../support/data.js';
import { describeSoundness } from '../support/properties.js';
import { recipe } from '../support/recipes.js';
import { statusText, verdicts } from '../support/verdicts.js';

const TONIGHT = '2026-12-19T00:00:00Z';
const MEMBER = { scope: 'member', limit_usd: 25, spend_usd: 24, remaining_usd: 1, reset_interval: 'weekly' };
const WINDOWS = {
  budget_limits: [{ budget_duration: '1d', max_budget: 5, reset_at: TONIGHT }],
  budget_limits_usage: { '1d': { current_spend: 5.2 } },
};
const MODELS = {
  model_max_budget: { opus: { budget_limit: '4', time_period: '1d' }, free: { budget_limit: 0 } },
  model_max_budget_usage: { opus: { current_spend: 4 } },
};

const openRouter = (data) => parseKey({ data: { limit: 200, limit_remaining: 188, ...data } }, NOW).reading;
const liteLlm = (info) =>
  mapReply(
    { info: { spend: 10, max_budget: 100, ...info } },
    parseEntry(recipe('litellm')).entry.response,
    'LiteLLM',
    NOW,
  );

describe("OpenRouter's budgets", () => {
  it("bind beside the key's limit, which is listed once", () => {
    const own = { scope: 'key_limit', limit_usd: 200, remaining_usd: 188 };
    const reading = openRouter({ budgets: [MEMBER, own, { scope: 'member' }] });
    assert.deepEqual(figures(reading.groups), [
      ['member-weekly', 'ok', 4, '12-21T00:00'],
      ['key-limit', 'ok', 94, null],
    ]);
    assert.equal(statusText(reading), 'OpenRouter 4%');
  });

  it('stop a key with no limit of its own, however far they are overspent', () => {
    for (const remaining_usd of [0, -1, -900]) {
      const budgets = [{ ...MEMBER, scope: 'workspace', remaining_usd, resets_at: TONIGHT }];
      const reading = openRouter({ limit: null, budgets });
      assert.deepEqual([verdicts(reading), statusText(reading)], ['stopped', 'OpenRouter back in 12h']);
    }
  });

  it("are listed with the key's expiry", () =>
    assert.deepEqual(
      openRouter({ expires_at: TONIGHT }).credits.map(({ label, expiresAt }) => [label, expiresAt]),
      [['API key', Date.parse(TONIGHT)]],
    ));
});

describe('the LiteLLM recipe', () => {
  const raised = (temp_budget_expiry) => ({ metadata: { temp_budget_increase: 100, temp_budget_expiry } });
  const shared = { max_budget: 10, budget_duration: '1d', budget_reset_at: TONIGHT };
  for (const [name, info, ...expected] of [
    ['a budget with room', {}, 'room', 'LiteLLM 90%'],
    ['a spent daily window', WINDOWS, 'stopped', 'LiteLLM back in 12h'],
    [
      'windows sent as text',
      { ...WINDOWS, budget_limits: JSON.stringify(WINDOWS.budget_limits) },
      'stopped',
      'LiteLLM back in 12h',
    ],
    ['a shared budget', { max_budget: null, litellm_budget_table: shared }, 'stopped', 'LiteLLM back in 12h'],
    ['its own budget before a shared one', { litellm_budget_table: shared }, 'room', 'LiteLLM 90%'],
    ['a temporary raise', raised('2026-12-18T13:00:00'), 'room', 'LiteLLM 95%'],
    ['a raise that has ended', raised('2026-12-18T11:00:00+00:00'), 'room', 'LiteLLM 90%'],
    ['a budget of zero', { max_budget: 0, spend: 0 }, 'stopped', 'LiteLLM 0% left'],
    ['a blocked key', { blocked: true }, 'stopped', 'LiteLLM blocked'],
    ["one model's spent budget", MODELS, 'room stopped', 'opus 0% left · LiteLLM 90%'],
    [
      "a spent key, which stops a model's budget too",
      { ...MODELS, ...WINDOWS, model_max_budget_usage: { opus: { current_spend: 1 } } },
      'stopped stopped',
      'LiteLLM back in 12h',
    ],
  ]) {
    it(`reads ${name}`, () =>
      assert.deepEqual([verdicts(liteLlm(info)), statusText(liteLlm(info))], expected));
  }

  it('shows a window whose spend an older proxy leaves out as unknown', () =>
    assert.deepEqual(figures(liteLlm({ budget_limits: WINDOWS.budget_limits }).groups), [
      ['1d', 'unknown', null, '12-19T00:00'],
      ['litellm', 'ok', 90, null],
    ]));
});

describe("Kimi's wallet beside a spent plan", () => {
  const balance = { type: 'BOOSTER', amount: '900000000', amountLeft: '400000000' };
  const month = {
    monthlyChargeLimit: { priceInCents: '500' },
    monthlyUsed: { priceInCents: '500', currency: 'CNY' },
  };
  for (const [name, wallet, ...expected] of [
    ['is active', { status: 'STATUS_ACTIVE' }, 'paid', ['4 USD']],
    ['is frozen', { status: 'STATUS_FROZEN' }, 'stopped', ['4 USD']],
    [
      'is empty, and leaves that out',
      { balance: { ...balance, amountLeft: undefined } },
      'stopped',
      ['0 USD'],
    ],
    ['was never filled', { balance: { type: 'BOOSTER' } }, 'stopped', []],
    ['is of another kind', { balance: { ...balance, type: 'GIFT' } }, 'stopped', []],
    ['has passed a cap that is off', month, 'paid', ['4 CNY']],
    ['has reached its cap', { ...month, monthlyChargeLimitEnabled: true }, 'stopped', ['4 CNY']],
    [
      'has a cap of zero',
      { ...month, monthlyChargeLimitEnabled: true, monthlyChargeLimit: { currency: 'USD' } },
      'paid',
      ['4 USD'],
    ],
  ]) {
    it(name, () => {
      const reply = { usage: { limit: 100, used: 100 }, booster_wallet: { balance, ...wallet } };
      const reading = FORMATS.kimi.parse(reply, { label: 'Kimi', now: NOW });
      const credits = (reading.credits ?? []).map(({ remaining, unit }) => `${remaining} ${unit}`);
      assert.deepEqual([verdicts(reading), credits], expected);
    });
  }
});

describeSoundness('a key with several caps', {
  openRouter: [{ limit: 9, budgets: [MEMBER], expires_at: TONIGHT }, openRouter],
  liteLlm: [{ ...WINDOWS, ...MODELS, litellm_budget_table: { max_budget: 1 }, expires: TONIGHT }, liteLlm],
});
