/** Claude Code's answers to `get_usage`, and a stand-in for the program that gives them. */
import assert from 'node:assert/strict';
import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { isAlive } from '../../src/platform/processes/table.ts';
import { HOUR } from './data.js';
import { afterTest, sandbox } from './hooks.js';
import { installCommand } from './programs.js';
import { eventually } from './wait.js';

export const ACCOUNT = { email: 'a@example.com', organization: 'Acme' };
export const EXTRA = { is_enabled: true, monthly_limit: 5000, used_credits: 1200, utilization: 24 };

/** Anthropic's reply, from the percentages used. Its cycles are counted from `since`. */
export function limitsSince(since, { hours = 23, week = 35, fable = 97, ...rest } = {}) {
  const [tonight, monday] = [3, 72].map((count) => new Date(since + count * HOUR).toISOString());
  const scope = { model: { display_name: 'Fable' } };
  return {
    five_hour: { utilization: hours, resets_at: tonight },
    seven_day: { utilization: week, resets_at: monday },
    seven_day_opus: null,
    limits: [{ kind: 'weekly_scoped', group: 'weekly', percent: fable, resets_at: monday, scope }],
    ...rest,
  };
}

export const usageOf = (rate_limits, subscription_type = 'max') => ({
  subscription_type,
  rate_limits_available: true,
  rate_limits,
});

/** Installs it where Claude Code's own installer does, for one profile. */
export function fakeClaude(profile = '.claude') {
  const folder = join(sandbox.home, profile);
  const logFile = join(folder, 'log.jsonl');
  const claude = {
    folder,
    program: installCommand('.local/bin/claude', 'fake-claude.js'),
    play: (script) =>
      sandbox.write(`${profile}/script.json`, JSON.stringify({ account: ACCOUNT, ...script })),
    log: () =>
      existsSync(logFile) ? readFileSync(logFile, 'utf8').split('\n').slice(0, -1).map(JSON.parse) : [],
    events: () => claude.log().map(({ event }) => event),
    starts: () => claude.log().filter(({ event }) => event === 'start'),
    isRunning: ({ pid }) => isAlive(pid),
    hold: () => sandbox.write(`${profile}/hold`, ''),
    release: () => rmSync(join(folder, 'hold'), { force: true }),
  };
  afterTest(() => {
    claude.release();
    // One that has ended may linger as a zombie, where nothing collects orphans.
    const hasEnded = ({ pid }) =>
      !isAlive(pid) || claude.log().some((each) => each.pid === pid && each.event === 'end');
    return eventually(() => assert.ok(claude.starts().every(hasEnded)));
  });
  return claude;
}
