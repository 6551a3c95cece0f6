import assert from 'node:assert/strict';
import { agyFeed } from '../../src/providers/antigravity/agy-feed.ts';
import { claudeFeed } from '../../src/providers/claude/feed.ts';
import { limitsOf } from '../../src/quota/model.ts';
import { figures, NOW, sample } from '../support/data.js';
import { describeSoundness } from '../support/properties.js';

const SPEND = {
  used_percentage: 62.8,
  resets_at: 1_797_630_000,
  used_usd: 314.12,
  limit_usd: 500,
  period: 'monthly',
};

describeSoundness('a feed', {
  agy: [sample('cli-statusline'), (data) => agyFeed.parse(data, NOW).reading],
  claude: [
    { rate_limits: { five_hour: { used_percentage: 18.5, resets_at: 1_797_630_000 }, spend_limit: SPEND } },
    (data) => claudeFeed.parse(data, NOW).reading,
  ],
  "claude's mod": [sample('claude-mod-measure'), (data) => claudeFeed.parseNote(data).reading],
});

describe("Claude Code's figures", () => {
  const limitsIn = (rate_limits) => limitsOf(claudeFeed.parse({ rate_limits }, NOW).reading);
  const noted = (data) => limitsOf(claudeFeed.parseNote(data).reading);

  it("reads the mod's windows, and nothing from an empty list", () => {
    assert.deepEqual(
      noted(sample('claude-mod-measure')).map((each) => [
        each.windowMinutes,
        each.remainingPercent,
        each.resetsAt,
      ]),
      [
        [300, 72.5, Date.parse('2026-12-19T15:00Z')],
        [10_080, 42, Date.parse('2026-12-22T09:00Z')],
      ],
    );
    assert.deepEqual(noted(sample('claude-mod-empty')), []);
  });

  it("reads a spending limit's amounts and period", () => {
    const [{ remainingPercent, amount, windowMinutes }] = limitsIn({ spend_limit: SPEND });
    assert.deepEqual(
      [remainingPercent, amount, windowMinutes],
      [37.2, { remaining: 185.88, total: 500, used: 314.12, unit: 'USD' }, 43_200],
    );
  });

  for (const [kind, used, left] of [
    ['five_hour', 102, [0]],
    ['five_hour', 400, []],
    ['five_hour', -5, []],
    ['seven_day', 1_797_630_000, []],
    ['spend_limit', 400, [0]],
    ['spend_limit', 1_797_630_000, []],
  ]) {
    it(`${left.length > 0 ? 'stops at 0% for' : 'drops'} ${used}% used of ${kind}, by either route`, () => {
      const both = [
        limitsIn({ [kind]: { used_percentage: used } }),
        noted({ rateLimits: [{ kind, percentUsed: used }] }),
      ];
      for (const limits of both)
        assert.deepEqual(
          limits.map((each) => each.remainingPercent),
          left,
        );
    });
  }
});

describe("agy's figures", () => {
  it('keeps a figure whose reset is not set', () => {
    const bucket = { remaining_fraction: 0.4, reset_time: '1970-01-01T00:00:00Z', reset_in_seconds: 0 };
    const { groups } = agyFeed.parse({ quota: { 'gemini-5h': bucket } }, NOW).reading;
    assert.deepEqual(figures(groups), [['gemini-5h', 'ok', 40, null]]);
  });

  it('drops a percentage sent as a fraction, and a time sent as a count of seconds', () => {
    const quota = {
      a: { remaining_fraction: 42 },
      b: { remaining_fraction: 0.5, reset_in_seconds: NOW / 1000 },
    };
    assert.deepEqual(
      limitsOf(agyFeed.parse({ quota }, NOW).reading).map((each) => [each.id, each.resetsAt]),
      [['b', null]],
    );
  });
});
