import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import * as v from 'valibot';
import type { Feed, FeedInput } from '../../feed/feed';
import {
  entriesThatFit,
  line,
  orNull,
  percentLeftFromUsed,
  understand,
  unixTime,
} from '../../platform/fields';
import { plainLine } from '../../platform/text';
import { translatable } from '../../quota/language';
import { newLimit, type Group, type Limit } from '../../quota/model';
import { WEEK_MINUTES } from '../../quota/time';

const LABEL = 'Claude Code';

const SHARED_LIMITS = new Map<string, Partial<Limit>>([
  ['five_hour', { windowMinutes: 300 }],
  ['seven_day', { windowMinutes: WEEK_MINUTES }],
  ['spend_limit', { label: translatable('Spending limit') }],
]);

const inputSchema = v.object({
  session_id: orNull(line),
  rate_limits: entriesThatFit(
    v.object({ used_percentage: percentLeftFromUsed, resets_at: orNull(unixTime) }),
  ),
});

export const claudeFeed: Feed = {
  name: 'claude',
  toolLabel: LABEL,
  provider: 'claude',
  settingsFile: () =>
    join(resolve(process.env.CLAUDE_CONFIG_DIR || join(homedir(), '.claude')), 'settings.json'),
  statusLineFields: { type: 'command' },
  parse,
};

function parse(data: unknown): FeedInput {
  const input = understand(inputSchema, data, LABEL);
  const limits = Object.entries(input.rate_limits).map(([id, window]) =>
    newLimit({
      id: plainLine(id),
      remainingPercent: window.used_percentage,
      resetsAt: window.resets_at,
      ...SHARED_LIMITS.get(id),
    }),
  );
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
      })),
  ];
  return {
    terminal: input.session_id,
    reading: {
      account: null,
      plan: null,
      groups: groups.filter((group) => group.limits.length > 0),
      credits: [],
    },
  };
}
