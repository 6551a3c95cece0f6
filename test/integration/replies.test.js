import assert from 'node:assert/strict';
import * as v from 'valibot';
import { repliesReport } from '../../src/doctor/replies.ts';
import { percentLeftFromOvershoot, percentLeftFromUsed, understand } from '../../src/platform/fields.ts';
import { Mask } from '../../src/platform/mask.ts';
import { parseSummary } from '../../src/providers/antigravity/summary.ts';
import { sample } from '../support/data.js';
import { sandbox } from '../support/hooks.js';
import { user } from '../support/user.js';
import { startOpenRouter } from '../support/vendors.js';
import { openWindow } from '../support/window.js';

describe('a masked reply', () => {
  it('keeps numbers, times, vocabulary and structure, and nothing that says who', () => {
    const reply = {
      email: 'dev@example.com',
      owner: { login: 'dev', id: 583_231, userId: '583231', type: 'dev@example.com' },
      'dev@example.com': [{ token: 'abc', plan_type: 'plus', limitId: 'acc-8f3k2j9x7q1m' }],
      note: 'Hello Dev',
      figures: {
        used: 37,
        balance: '12.5',
        total_tokens: 9,
        at: '2026-12-19T12:00:00Z',
        ok: true,
        none: null,
      },
    };
    assert.deepEqual(new Mask().reply(reply), {
      email: 'masked-1',
      owner: { login: 'masked-2', id: 'masked-3', userId: 'masked-3', type: 'masked-1' },
      'masked-1': [{ token: 'masked-4', plan_type: 'plus', limitId: 'masked-5' }],
      note: 'masked-6',
      figures: reply.figures,
    });
  });

  it('gives the same figures as the reply itself, so that it can become a test', () => {
    const limitsIn = (reply) => parseSummary(reply, 'x').flatMap(({ limits }) => limits);
    const reply = sample('local-summary-paid');
    assert.deepEqual(limitsIn(new Mask().reply(reply)), limitsIn(reply));
  });
});

describe('the report of a wrong figure', () => {
  it('reads again, sets the reply beside our reading, and stores no reply', async () => {
    const router = await startOpenRouter();
    Object.assign(router.key, { label: 'Dev’s laptop', extra_field: 4242 });
    const window = openWindow({ settings: { 'antigravity.source': 'off' } });
    await window.logIn('openrouter', user({ answers: [/Paste/, router.keys[0]] }));
    await window.settle();
    router.key.limit_remaining = 5;
    const { reader } = window.monitor;
    const report = await repliesReport(reader, reader.channels(), Date.now());
    assert.match(report, /"limit_remaining": 5,[^]*"extra_field": 4242[^]*remainingPercent 25 /);
    for (const secret of [router.keys[0], 'laptop', 'user_1']) assert.ok(!report.includes(secret), secret);
    assert.doesNotMatch(sandbox.storedText(), /4242/);
  });
});

describe('a reply that is not understood', () => {
  const schema = v.object({ limits: v.array(v.object({ used: percentLeftFromUsed })) });
  for (const [used, words] of [
    [1_797_630_000, /has 1797630000 at \/limits\/0\/used,/],
    [undefined, /has nothing at \/limits\/0\/used\./],
    ['dev@example.com', /has "…" at \/limits\/0\/used,/],
    [{}, /has \{…\} at/],
  ]) {
    it(`is named by its field: ${JSON.stringify(used)}`, () =>
      assert.throws(() => understand(schema, { limits: [{ used }] }, 'x'), {
        code: 'not-understood',
        message: words,
      }));
  }

  it('includes a percentage far out of range, but not rounding or a documented overshoot', () => {
    const read = (field) =>
      [-5, 100.2, 130, 1_797_630_000]
        .map((used) => v.safeParse(field, used))
        .map(({ success, output }) => (success ? output : null));
    assert.deepEqual(read(percentLeftFromUsed), [null, 0, null, null]);
    assert.deepEqual(read(percentLeftFromOvershoot), [null, 0, 0, null]);
  });
});
