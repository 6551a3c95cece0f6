import * as v from 'valibot';
import { itemsThatFit, line, numeric, orNull, understand } from '../../../platform/fields';
import { translatable } from '../../../quota/language';
import { newAmount, type Credit, type Reading } from '../../../quota/model';
import { modelQuotaSchema, poolsOf } from '../pools';
import { creditsOf, tierSchema } from '../tier';

const planStatusSchema = v.object({
  planInfo: orNull(v.object({ monthlyPromptCredits: orNull(numeric) })),
  availablePromptCredits: orNull(numeric),
});

const replySchema = v.object({
  userStatus: v.object({
    email: orNull(line),
    // planStatus also has a plan name, but it says "Pro" for every paid tier.
    userTier: orNull(tierSchema),
    planStatus: orNull(planStatusSchema),
    cascadeModelConfigData: orNull(
      v.object({
        clientModelConfigs: itemsThatFit(v.object({ label: line, quotaInfo: orNull(modelQuotaSchema) })),
      }),
    ),
  }),
});

/** The account, with per-model figures that stand in where there is no summary. */
export function parseUserStatus(reply: unknown): Reading {
  const { email, userTier, planStatus, cascadeModelConfigData } = understand(
    replySchema,
    reply,
    'Antigravity',
  ).userStatus;
  const models = cascadeModelConfigData?.clientModelConfigs ?? [];
  return {
    account: email,
    plan: userTier?.name ?? null,
    groups: poolsOf(models.map(({ label, quotaInfo }) => ({ label, quota: quotaInfo }))),
    credits: [...creditsOf(userTier), ...promptCredits(planStatus)],
  };
}

function promptCredits(status: v.InferOutput<typeof planStatusSchema> | null): Credit[] {
  const remaining = status?.availablePromptCredits ?? null;
  if (remaining === null) return [];
  const total = status?.planInfo?.monthlyPromptCredits ?? null;
  return [{ label: translatable('Prompt credits'), ...newAmount({ remaining, total }) }];
}
