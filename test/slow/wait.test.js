import assert from 'node:assert/strict';
import { summaryOf } from '../simulator/replies.js';
import { simulate } from '../support/antigravity.js';
import { cli, feedClaude, startCli } from '../support/cli.js';
import { SECOND } from '../support/data.js';
import { eventually } from '../support/wait.js';

describe('wait, through a real reset', () => {
  it('sleeps until the reset, and reads once more to confirm it', async () => {
    const server = await simulate({
      summary: summaryOf({ fiveHours: 0, fiveHoursEnd: Date.now() + 6 * SECOND }),
    });
    const waiting = startCli(['wait', '--group', 'gemini']);
    await eventually(() => assert.match(waiting.stderr, /^Waiting\. .*0% left, enough again /));
    await server.set({ summary: summaryOf({ fiveHours: 100 }) });
    assert.deepEqual([await waiting.code, (await server.quotaReads()).length], [0, 2]);
    assert.ok(!waiting.stderr.includes('\u001b'));
  });

  it('ends unconfirmed when a silent tool’s reset passes, and asks no other provider', async () => {
    const server = await simulate();
    await feedClaude(100, Date.now() + 5 * SECOND);
    const { code, stdout, stderr } = await cli(['wait', '--provider', 'claude', '--min', '10']);
    assert.match(stderr, /^Waiting\. .*0% left/);
    assert.match(stdout, /unconfirmed/);
    const check = await cli(['check', '--provider', 'claude']);
    assert.deepEqual([code, check.code, await server.requests()], [0, 1, []]);
  });
});
