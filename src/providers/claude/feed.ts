import { homedir } from 'node:os';
import { join } from 'node:path';
import type { Feed, FeedInput, PluginInput } from '../../feed/feed';
import {
  entriesThatFit,
  isoTime,
  itemsThatFit,
  line,
  numeric,
  orNull,
  percentLeftFromOvershoot,
  plausibleTime,
  understand,
  unixTime,
  v,
} from '../../platform/fields';
import { plainLine } from '../../platform/text';
import { phrase, translatable } from '../../quota/language';
import { newAmount, newLimit, type Group, type Limit, type Reading } from '../../quota/model';
import { minutesOfPeriod, SECOND, WEEK_MINUTES } from '../../quota/time';

const LABEL = 'Claude Code';
const SPEND_LIMIT = 'spend_limit';
/** The request that ends a window is let through, so it can end a little past 100%. */
const MAX_WINDOW_USED = 150;

const SHARED_LIMITS = new Map<string, Partial<Limit>>([
  ['five_hour', { windowMinutes: 300 }],
  ['seven_day', { windowMinutes: WEEK_MINUTES }],
  [SPEND_LIMIT, { label: translatable('Spending limit') }],
]);

const dollars = orNull(v.pipe(numeric, v.minValue(0), v.maxValue(1e9)));
const inputSchema = v.object({
  session_id: orNull(line),
  cost: orNull(v.object({ total_cost_usd: orNull(numeric), total_api_duration_ms: orNull(numeric) })),
  rate_limits: entriesThatFit(
    v.object({
      used_percentage: numeric,
      resets_at: orNull(unixTime),
      used_usd: dollars,
      limit_usd: dollars,
      period: orNull(line),
    }),
  ),
});
const noteSchema = v.object({
  at: orNull(plausibleTime),
  profile: orNull(v.string()),
  rateLimits: itemsThatFit(v.object({ kind: line, percentUsed: numeric, resetsAt: orNull(isoTime) })),
});

export const claudeFeed: Feed = {
  name: 'claude',
  toolLabel: LABEL,
  provider: 'claude',
  awaiting: phrase(
    'Waiting for Claude Code. Start a new conversation and send a prompt; it reports on Pro and Max plans.',
  ),
  defaultFolder: () => join(homedir(), '.claude'),
  profileVariable: 'CLAUDE_CONFIG_DIR',
  deadlineMs: 5 * SECOND,
  parse,
  parseNote,
};

function parse(data: unknown): FeedInput {
  const input = understand(inputSchema, data, LABEL);
  const limits = Object.entries(input.rate_limits).flatMap(([id, window]) => {
    const { used_usd: used, limit_usd: total } = window;
    const remaining = used === null || total === null ? null : Math.max(0, Number((total - used).toFixed(2)));
    return limitOf(plainLine(id), window.used_percentage, {
      resetsAt: window.resets_at,
      windowMinutes: minutesOfPeriod(window.period ?? ''),
      amount: used === null && total === null ? null : newAmount({ remaining, total, used, unit: 'USD' }),
    });
  });
  // Both totals grow with each request, and with nothing else.
  const requests = input.cost ? JSON.stringify(input.cost) : undefined;
  return { terminal: input.session_id, requests, reading: readingOf(limits) };
}

function parseNote(data: unknown): PluginInput {
  const { at, profile, rateLimits } = understand(noteSchema, data, LABEL);
  const byKind = new Map(rateLimits.map((limit) => [limit.kind, limit]));
  const limits = [...byKind].flatMap(([kind, { percentUsed, resetsAt }]) =>
    limitOf(kind, percentUsed, { resetsAt }),
  );
  // Each of the mod's notes is a new measurement, so its conversations need not be told apart.
  return { terminal: `mod/${profile ?? ''}`, isMeasured: true, at, profile, reading: readingOf(limits) };
}

/** None for a figure that cannot be a percentage. */
function limitOf(id: string, used: number, fields: Partial<Limit>): Limit[] {
  const left = v.safeParse(percentLeftFromOvershoot, used);
  if (!left.success || (id !== SPEND_LIMIT && used > MAX_WINDOW_USED)) return [];
  return [newLimit({ id, remainingPercent: left.output, ...fields, ...SHARED_LIMITS.get(id) })];
}

function readingOf(limits: Limit[]): Reading {
  // A limit that we do not know may bind one model only, so it must not block the others.
  const groups: Group[] = [
    { id: 'claude', label: LABEL, models: [], limits: limits.filter(({ id }) => SHARED_LIMITS.has(id)) },
    ...limits
      .filter(({ id }) => !SHARED_LIMITS.has(id))
      .map((limit) => ({
        id: `claude-${limit.id}`,
        label: limit.id.replaceAll('_', ' '),
        models: [],
        limits: [limit],
        oneModel: true,
        dependsOn: 'claude',
      })),
  ];
  return {
    account: null,
    plan: null,
    groups: groups.filter((group) => group.limits.length > 0),
    credits: [],
  };
}
