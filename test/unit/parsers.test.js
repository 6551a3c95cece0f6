import assert from 'node:assert/strict';
import fc from 'fast-check';
import * as v from 'valibot';
import { tableOf } from '../../src/cli/table.ts';
import { QuotaError } from '../../src/platform/errors.ts';
import { agyFeed } from '../../src/providers/antigravity/agy-feed.ts';
import { parseClientFile } from '../../src/providers/antigravity/google/client-file.ts';
import { cloudFailure } from '../../src/providers/antigravity/google/errors.ts';
import {
  parseCodeAssist,
  parseModels,
  parseUserQuota,
} from '../../src/providers/antigravity/google/parsers.ts';
import { parseUserStatus } from '../../src/providers/antigravity/local/user-status.ts';
import { poolsOf } from '../../src/providers/antigravity/pools.ts';
import { parseSummary } from '../../src/providers/antigravity/summary.ts';
import { claudeFeed } from '../../src/providers/claude/feed.ts';
import { parseAccount, parseRateLimits } from '../../src/providers/codex/parsers.ts';
import { parseEntry } from '../../src/providers/custom/entry.ts';
import { mapReply } from '../../src/providers/custom/mapping.ts';
import { parseCredits, parseKey } from '../../src/providers/openrouter/parsers.ts';
import { reportOf } from '../../src/quota/report.ts';
import { EMPTY_RECORD, recordSchema } from '../../src/store/records.ts';
import { panelOf } from '../../src/view/panel.ts';
import { statusItemOf } from '../../src/view/status-item.ts';
import { account, NOW, sample, scene } from '../support/data.js';
import { recipe } from '../support/recipes.js';

const reading = (fields) => ({ account: null, plan: null, groups: [], credits: [], ...fields });
const window = { usedPercent: 37, windowDurationMins: 300, resetsAt: 1_797_630_000 };
const bucket = {
  limitId: 'codex',
  primary: window,
  secondary: window,
  credits: { balance: '1.5' },
  individualLimit: { limit: '9', used: '1', remainingPercent: 88, resetsAt: 1_797_630_000 },
};
const linear = parseEntry(recipe('linear')).entry.response;
const failWith = (error) => assert.fail(error);

/** Each parser, with a good input for the generator to damage. */
const PARSERS = {
  summary: [sample('local-summary-exhausted'), (data) => reading({ groups: parseSummary(data, 'x') })],
  userStatus: [sample('local-user-status'), parseUserStatus],
  codeAssist: [sample('cloud-load-paid'), (data) => reading({ credits: parseCodeAssist(data).credits })],
  models: [sample('cloud-models'), (data) => reading({ groups: poolsOf(parseModels(data)) })],
  userQuota: [sample('cloud-user-quota'), (data) => reading({ groups: poolsOf(parseUserQuota(data)) })],
  cloudError: [
    sample('cloud-403-validation-required'),
    (json) => failWith(cloudFailure({ host: 'x', status: 403, headers: new Headers(), json })),
  ],
  clientFile: [
    { installed: { client_id: 'a', client_secret: 'b' } },
    (data) => reading({ account: parseClientFile(Buffer.from(JSON.stringify(data))).id }),
  ],
  agy: [sample('cli-statusline'), (data) => agyFeed.parse(data, NOW).reading],
  claude: [
    { rate_limits: { five_hour: { used_percentage: 18.5, resets_at: 1_797_630_000 } } },
    (data) => claudeFeed.parse(data, NOW).reading,
  ],
  codexAccount: [
    { account: { type: 'chatgpt', email: 'a@example.com', planType: 'plus' } },
    (data) => reading(parseAccount(data)),
  ],
  codexLimits: [
    { rateLimits: bucket, rateLimitsByLimitId: { extra: bucket } },
    (data) => parseRateLimits(data, { account: null, plan: null }),
  ],
  openRouterKey: [
    {
      data: {
        label: 'k',
        limit: 20,
        limit_remaining: 3,
        limit_reset: 'weekly',
        usage: 1,
        free_model_daily_requests: { limit: 50, remaining: 1 },
      },
    },
    (data) => parseKey(data, NOW).reading,
  ],
  openRouterCredits: [
    { data: { total_credits: 9, total_usage: 2 } },
    (data) => reading({ credits: parseCredits(data) }),
  ],
  custom: [
    {
      data: {
        rateLimitStatus: {
          limits: [{ type: 't', allowedAmount: 9, remainingAmount: 2, period: 1000, reset: NOW + 5 }],
        },
      },
    },
    (data) => mapReply(data, linear, 'x', NOW),
  ],
  customEntry: [recipe('linear'), (data) => reading({ account: parseEntry(data).field ?? null })],
};

const awkward = fc.constantFrom(
  null,
  0,
  -1,
  1,
  1e308,
  -1e308,
  5e-324,
  100.5,
  '',
  '0',
  'NaN',
  '1e999',
  '__proto__',
  'constructor',
  '9999-99-99T00:00:00Z',
  '0001-01-01T00:00:00Z',
  [],
  {},
  true,
);

function pathsIn(value, path = []) {
  return [
    path,
    ...(value instanceof Object
      ? Object.keys(value).flatMap((key) => pathsIn(value[key], [...path, key]))
      : []),
  ];
}

function replaced(value, [key, ...rest], replacement) {
  if (key === undefined) return replacement;
  if (!(value instanceof Object)) return value;
  return Object.assign(Array.isArray(value) ? [...value] : { ...value }, {
    [key]: replaced(value[key], rest, replacement),
  });
}

function damaged(good) {
  const change = fc.tuple(
    fc.constantFrom(...pathsIn(good)),
    fc.oneof(awkward, fc.jsonValue({ maxDepth: 2 })),
  );
  return fc
    .array(change, { minLength: 1, maxLength: 3 })
    .map((changes) =>
      changes.reduce((value, [path, replacement]) => replaced(value, path, replacement), good),
    );
}

function assertSound(parsed) {
  for (const { remainingPercent } of parsed.groups.flatMap(({ limits }) => limits)) {
    assert.ok(
      remainingPercent === null || (remainingPercent >= 0 && remainingPercent <= 100),
      `${remainingPercent}%`,
    );
  }
  const stored = JSON.parse(JSON.stringify({ ...EMPTY_RECORD, reading: parsed }));
  assert.equal(
    JSON.stringify(v.parse(recordSchema, stored).reading.groups.map(({ limits }) => limits.length)),
    JSON.stringify(parsed.groups.map(({ limits }) => limits.length)),
  );
  JSON.stringify(
    parsed,
    (key, value) => (assert.ok(typeof value !== 'number' || Number.isFinite(value), key), value),
  );

  const accounts = [account([], { reading: parsed })];
  const shown = scene(accounts);
  const drawn = JSON.stringify([
    reportOf(accounts, NOW),
    statusItemOf(shown),
    panelOf(shown, () => []),
    tableOf(shown, false),
  ]);
  assert.doesNotMatch(drawn, /NaN[%dhm]|Infinity|undefined/);
}

describe('any JSON gives a sound reading or a coded error', () => {
  for (const [name, [good, parse]] of Object.entries(PARSERS)) {
    it(name, () => {
      const property = fc.property(
        fc.oneof({ weight: 5, arbitrary: damaged(good) }, fc.jsonValue()),
        (data) => {
          try {
            assertSound(parse(data));
          } catch (error) {
            if (!(error instanceof QuotaError)) throw error;
          }
        },
      );
      fc.assert(property, { seed: 4, numRuns: 400 });
    });
  }
});
