import * as v from 'valibot';
import { QuotaError } from '../../platform/errors';
import {
  entriesThatFit,
  line,
  numeric,
  orNull,
  percentLeftFromUsed,
  understand,
  unixTime,
} from '../../platform/fields';
import { plainLine } from '../../platform/text';
import { phrase, translatable } from '../../quota/language';
import {
  newAmount,
  newLimit,
  toPercent,
  withUniqueIds,
  type Credit,
  type Group,
  type Limit,
  type Reading,
} from '../../quota/model';
import { apiKeyMode, NAME, signedOut } from './failures';

const MAIN_BUCKET = 'codex';

const accountSchema = v.object({
  account: v.nullable(v.object({ type: v.string(), email: orNull(line), planType: orNull(line) })),
  requiresOpenaiAuth: orNull(v.boolean()),
});

const windowSchema = orNull(
  v.object({
    usedPercent: orNull(percentLeftFromUsed),
    windowDurationMins: orNull(v.pipe(numeric, v.minValue(1))),
    resetsAt: orNull(unixTime),
  }),
);

const bucketSchema = v.object({
  limitId: orNull(line),
  limitName: orNull(line),
  planType: orNull(line),
  primary: windowSchema,
  secondary: windowSchema,
  credits: orNull(
    v.object({ hasCredits: orNull(v.boolean()), unlimited: orNull(v.boolean()), balance: orNull(numeric) }),
  ),
  individualLimit: orNull(
    v.object({
      limit: orNull(numeric),
      used: orNull(numeric),
      remainingPercent: orNull(numeric),
      resetsAt: orNull(unixTime),
    }),
  ),
});
type Bucket = v.InferOutput<typeof bucketSchema>;

const limitsSchema = v.object({
  ordinaryUsageAllowed: orNull(v.boolean()),
  rateLimits: bucketSchema,
  rateLimitsByLimitId: entriesThatFit(bucketSchema),
  rateLimitResetCredits: orNull(v.object({ availableCount: numeric })),
});

export type Identity = Pick<Reading, 'account' | 'plan'>;

/** Throws unless Codex is signed in to a ChatGPT plan. */
export function parseAccount(result: unknown): Identity {
  const { account, requiresOpenaiAuth } = understand(accountSchema, result, NAME);
  if (!account) throw requiresOpenaiAuth === false ? apiKeyMode() : signedOut();
  if (!account.type.startsWith('chatgpt')) throw apiKeyMode();
  return { account: account.email, plan: account.planType };
}

export function parseRateLimits(result: unknown, identity: Identity): Reading {
  const reply = understand(limitsSchema, result, NAME);
  const main = reply.rateLimits;
  const mainId = main.limitId ?? MAIN_BUCKET;
  // `rateLimits` repeats one bucket of the map, which older versions do not have.
  const buckets = Object.entries({ [mainId]: main, ...reply.rateLimitsByLimitId });
  const groups = buckets.map(([id, bucket]) =>
    groupOf(plainLine(id), bucket, id === mainId && reply.ordinaryUsageAllowed === false),
  );

  const measured = withUniqueIds(groups.filter(({ limits }) => limits.length > 0));
  const credits = creditsOf(main, reply.rateLimitResetCredits?.availableCount ?? 0);
  if (measured.length + credits.length === 0) {
    throw new QuotaError(
      'unavailable',
      phrase('Codex reported no limits for this account. Check “/status” in Codex.'),
    );
  }
  const plan =
    (main.planType ?? identity.plan)
      ?.replaceAll('_', ' ')
      .replace(/^./, (initial) => initial.toUpperCase()) ?? null;
  return { account: identity.account, plan, groups: measured, credits };
}

function groupOf(id: string, bucket: Bucket, isBarred: boolean): Group {
  // Which window is primary varies by plan, so they are named by their duration.
  const limits = (['primary', 'secondary'] as const).flatMap((slot): Limit[] => {
    const window = bucket[slot];
    if (!window) return [];
    const { usedPercent: remainingPercent, windowDurationMins: windowMinutes, resetsAt } = window;
    return [
      newLimit({
        id: `${id}-${windowMinutes === null ? slot : `${windowMinutes}m`}`,
        windowMinutes,
        remainingPercent,
        resetsAt,
      }),
    ];
  });
  if (bucket.individualLimit) {
    const { limit: total, used, remainingPercent, resetsAt } = bucket.individualLimit;
    limits.push(
      newLimit({
        id: `${id}-individual`,
        label: translatable('Spending limit'),
        remainingPercent: remainingPercent === null ? null : toPercent(remainingPercent),
        resetsAt,
        amount:
          total === null || used === null ? null : newAmount({ remaining: Math.max(0, total - used), total }),
      }),
    );
  }
  // The backend has the last word: when it bars use although no window is spent, what is left is not available.
  const overruled = isBarred && !limits.some(({ remainingPercent }) => remainingPercent === 0);
  return {
    id,
    label: bucket.limitName ?? (id === MAIN_BUCKET ? NAME : id),
    models: [],
    limits: withUniqueIds(overruled ? limits.map((limit) => newLimit({ ...limit, disabled: true })) : limits),
  };
}

function creditsOf({ credits }: Bucket, resets: number): Credit[] {
  const listed: Credit[] = [];
  if (credits?.unlimited) listed.push({ label: translatable('Unlimited credits'), ...newAmount({}) });
  else if (credits && credits.balance !== null)
    listed.push({ label: translatable('Credits'), ...newAmount({ remaining: credits.balance }) });
  if (resets > 0) listed.push({ label: translatable('Limit resets'), ...newAmount({ remaining: resets }) });
  return listed;
}
