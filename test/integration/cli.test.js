import assert from 'node:assert/strict';
import { summaryOf } from '../simulator/replies.js';
import { percents, simulate } from '../support/antigravity.js';
import { cli, cliAccounts } from '../support/cli.js';
import { sandbox } from '../support/hooks.js';
import { manifest } from '../support/recipes.js';
import { serve } from '../support/servers.js';

describe('the CLI', () => {
  it('prints a table, with no colour in a pipe', async () => {
    await simulate();
    const { stdout, stderr, code } = await cli([]);
    assert.deepEqual([code, stderr], [0, '']);
    assert.match(stdout, /^ {2}Model group +Window +Left +Resets$/m);
    assert.match(stdout, /^ {2}Gemini Models +Weekly +9% +\w+ \d\d:\d\d \(2d 22h\) +Runs out around/m);
    assert.ok(!stdout.includes('\u001b'));
  });

  it('prints the JSON of the contract', async () => {
    const fiveHoursEnd = Date.now() + 3_600_000;
    await simulate({ summary: summaryOf({ fiveHoursEnd }) });
    const { version, accounts } = JSON.parse((await cli(['--json'])).stdout);
    const [{ groups, readAt, ...account }] = accounts;
    assert.deepEqual([version, new Date(readAt).toISOString()], [1, readAt]);
    assert.deepEqual(account, {
      provider: 'antigravity',
      account: 'simulated@example.com',
      label: null,
      plan: 'Simulated plan',
      source: 'local',
      stale: false,
      problem: null,
      credits: [{ label: 'AI credits', remaining: 1250, total: null }],
    });
    assert.deepEqual(
      { ...groups[0], limits: groups[0].limits.slice(1) },
      {
        id: 'gemini',
        label: 'Gemini Models',
        models: ['Gemini 4 Neon', 'Gemini 3.8 Flash'],
        limits: [
          {
            id: 'gemini-5h',
            windowMinutes: 300,
            state: 'ok',
            remainingPercent: 63,
            resetsAt: new Date(fiveHoursEnd).toISOString(),
            runsOutAt: null,
          },
        ],
      },
    );
  });

  it('reads once for several runs at once, and again on --refresh', async () => {
    const server = await simulate({ caches: true });
    const results = await Promise.all([1, 2, 3, 4].map(() => cliAccounts()));
    assert.deepEqual(
      [results.map(([account]) => percents(account)[0]), (await server.quotaReads()).length],
      [[9, 9, 9, 9], 1],
    );
    await server.set({ summary: summaryOf({ weekly: 8 }) });
    assert.equal(percents((await cliAccounts(['--refresh']))[0])[0], 8);
  });

  it('exits 0 with a stale reading', async () => {
    const server = await simulate();
    await cli([]);
    await server.stop();
    const { stdout, code } = await cli(['--refresh']);
    assert.equal(code, 0);
    assert.match(stdout, /stale\n.*not running[^]*9%/);
  });

  it('exits 1 with none, and says why in the JSON', async () => {
    for (const [args, problem] of [
      [[], 'not-running'],
      [['--provider', 'openrouter'], 'login-required'],
      [['--provider', 'claude'], 'waiting'],
    ]) {
      const { stdout, code } = await cli(['--json', ...args]);
      assert.deepEqual(
        [code, JSON.parse(stdout).accounts.map((account) => [account.problem.code, account.groups])],
        [1, [[problem, []]]],
      );
    }
  });

  it('exits 2 on wrong usage, with JSON all the same', async () => {
    for (const args of [['--jsno'], ['--provider', 'nope'], ['--provider'], ['docter']]) {
      const { stdout, stderr, code } = await cli(['--json', ...args]);
      assert.deepEqual([code, JSON.parse(stdout)], [2, { version: 1, accounts: [] }]);
      assert.match(stderr, /^quota-glance: .+ See quota-glance --help\.\n$/);
    }
    assert.equal((await cli(['feed', 'nope'])).code, 2);
  });

  it('has --help and --version', async () => {
    assert.match((await cli(['--help'])).stdout, /^Usage: quota-glance/);
    assert.equal((await cli(['--version'])).stdout, `${manifest.version}\n`);
  });

  it('uses no proxy for the local server', async () => {
    await simulate();
    const proxy = await serve(() => ({ status: 502 }));
    const env = { HTTP_PROXY: proxy.origin, HTTPS_PROXY: proxy.origin, NODE_USE_ENV_PROXY: '1' };
    assert.deepEqual([percents((await cliAccounts([], { env }))[0])[0], proxy.requests], [9, []]);
  });

  it('gives a Doctor report and a debug log that are safe to paste', async () => {
    const server = await simulate();
    const { stdout, stderr } = await cli(['doctor', '--debug']);
    assert.match(
      stdout,
      /Antigravity \/ local\n {2}Discovery files in ~.*: 1, .*\n {2}Process \d+ gave its quota summary/,
    );
    assert.match(stderr, /gave its quota summary/);
    for (const secret of [server.csrfToken, 'simulated@']) assert.ok(!(stdout + stderr).includes(secret));
    assert.ok(!stdout.includes(sandbox.home));
  });
});
