import assert from 'node:assert/strict';
import { statusOf, summaryOf } from '../simulator/replies.js';
import { percents, simulate } from '../support/antigravity.js';
import { age, cli, cliAccounts, editorSets, fakeCodex, startCliInTerminal } from '../support/cli.js';
import { HOUR, MINUTE } from '../support/data.js';
import { sandbox } from '../support/hooks.js';
import { manifest } from '../support/recipes.js';
import { serve } from '../support/servers.js';
import { startOpenRouter } from '../support/vendors.js';

describe('the CLI', () => {
  it('prints a table, with no colour in a pipe', async () => {
    await simulate();
    const { stdout, stderr, code } = await cli([]);
    assert.deepEqual([code, stderr], [0, '']);
    assert.match(stdout, /^ {2}Model group +Window +Left +Resets$/m);
    assert.match(stdout, /^ {2}Gemini Models +Week\w* +9% +\w+ \d\d:\d\d \(2d 22h\) +Runs out/m);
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
        verdict: 'room',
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

  it('reads again once a reading is five minutes old, however slowly the editors poll', async () => {
    const server = await simulate();
    editorSets({ refreshInterval: 3600 });
    await cli([]);
    const readsAfter = async (ms) => (age(ms), await cli([]), (await server.quotaReads()).length);
    assert.deepEqual([await readsAfter(3 * MINUTE), await readsAfter(2 * MINUTE)], [1, 2]);
  });

  it('lists an account that was switched away from, after the current one', async () => {
    const server = await simulate();
    await cli([]);
    age(3 * HOUR);
    await server.set({ status: statusOf('second@example.com'), summary: summaryOf({ weekly: 70 }) });
    assert.match(
      (await cli([])).stdout,
      /second@example\.com[^]*70%[^]*simulated@example\.com.*last seen 3h ago[^]* 9%/,
    );
    const { accounts, remembered } = JSON.parse((await cli(['--json'])).stdout);
    assert.deepEqual(
      [accounts, remembered].map((list) => list.map((each) => [each.account, each.stale, percents(each)[0]])),
      [[['second@example.com', false, 70]], [['simulated@example.com', true, 9]]],
    );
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
      [['--provider', 'claude'], 'login-required'],
      [['--provider', 'antigravity'], 'not-running'],
    ]) {
      const { stdout, code } = await cli(['--json', ...args]);
      assert.deepEqual(
        [code, JSON.parse(stdout).accounts.map((account) => [account.problem.code, account.groups])],
        [1, [[problem, []]]],
      );
    }
  });

  it('exits 2 on wrong usage, with JSON all the same', async () => {
    const mistakes = [
      '--jsno',
      '--provider nope',
      '--provider',
      'docter',
      'constructor',
      '--line',
      '--min 10',
      'check --min 101',
      'check --min -1',
      'check --min ten',
      'check nope',
      'wait --timeout 5y',
      'wait --watch',
    ];
    for (const args of mistakes.map((words) => words.split(' '))) {
      const { stdout, stderr, code } = await cli(['--json', ...args]);
      assert.deepEqual([code, JSON.parse(stdout)], [2, { version: 1, accounts: [], remembered: [] }]);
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
      /Antigravity \/ local\n[^]* {2}Discovery files in ~.*: 1, .*\n {2}Process \d+ gave its quota summary/,
    );
    assert.match(stderr, /gave its quota summary/);
    for (const secret of [server.csrfToken, 'simulated@']) assert.ok(!(stdout + stderr).includes(secret));
    assert.ok(!stdout.includes(sandbox.home));
  });

  it('shows masked replies beside their reading with doctor --replies, and stores none', async () => {
    const server = await simulate();
    const { stdout, code } = await cli(['doctor', '--replies']);
    assert.equal(code, 0);
    assert.match(stdout, /"remainingFraction": 0\.09[^]*Gemini Models: .*remainingPercent 9\b/);
    assert.match(stdout, /"displayName": "Gemini Models"/);
    for (const secret of [server.csrfToken, 'simulated@']) assert.ok(!stdout.includes(secret));
    assert.ok(!sandbox.storedText().includes('remainingFraction'));
  });
});

const gateway = (id, { origin }) => ({
  id,
  apiKey: {},
  request: { url: `${origin}/quota` },
  response: { remaining: '/left', total: 100 },
});

describe('the CLI and the editors’ settings', () => {
  it('does not ask a source that any editor has turned off, unless it is named', async () => {
    const server = await simulate();
    editorSets({ 'antigravity.source': 'off' }, 'Cursor');
    editorSets({ 'antigravity.source': 'auto' }, 'Code');
    assert.deepEqual(await cliAccounts(['--refresh']), []);
    assert.match((await cli([])).stdout, /^Nothing is connected/);
    const doctor = (await cli(['doctor'])).stdout;
    assert.match(doctor, /Antigravity \/ local\n.*settings of Cursor/);
    assert.doesNotMatch(doctor, /settings of Code/);
    assert.deepEqual(await server.requests(), []);
    assert.equal(percents((await cliAccounts(['--provider', 'antigravity']))[0])[0], 9);
  });

  it('gives advice by their thresholds', async () => {
    await simulate({ summary: summaryOf({ weekly: 60 }) });
    assert.doesNotMatch((await cli([])).stdout, /\n\n.*Claude.*88%/);
    editorSets({ warningPercent: 60 });
    assert.match((await cli([])).stdout, /\n\n.*Claude.*88%/);
  });

  it('reads their custom entries', async () => {
    const server = await serve(() => ({ json: { left: 31 } }));
    editorSets({ customProviders: [gateway('my-gateway', server)] });
    const env = { QUOTA_GLANCE_KEY_MY_GATEWAY: 'made-up-key' };
    assert.deepEqual((await cliAccounts([], { env })).map(percents), [[31]]);
    assert.equal(server.requests[0].headers.authorization, 'Bearer made-up-key');
  });
});

describe('a key in the environment', () => {
  it('is cleaned, read with once, and never stored or printed', async () => {
    const router = await startOpenRouter();
    const [key] = router.keys;
    const first = await cli(['--json', '--debug'], {
      env: { QUOTA_GLANCE_KEY_OPENROUTER: ` "Bearer ${key}"\r\n` },
    });
    const asked = router.requests.length;
    const second = await cliAccounts([], { env: { QUOTA_GLANCE_KEY_OPENROUTER: key } });
    assert.deepEqual([second.map(percents), router.requests.length], [[[72.5, 98.8]], asked]);
    assert.ok(!(first.stdout + first.stderr + sandbox.storedText()).includes(key));
  });

  it('never shows one key’s figures for another, or for none', async () => {
    const router = await startOpenRouter();
    await cli([], { env: { QUOTA_GLANCE_KEY_OPENROUTER: router.keys[0] } });
    for (const [key, code, message] of [
      ['sk-or-v1-wrong', 'login-failed', /does not accept that key/],
      ['', 'login-required', /Set QUOTA_GLANCE_KEY_OPENROUTER/],
    ]) {
      const env = { QUOTA_GLANCE_KEY_OPENROUTER: key };
      const [account, ...others] = await cliAccounts(['--provider', 'openrouter'], { env });
      assert.deepEqual([account.problem.code, account.groups, others], [code, [], []]);
      assert.match(account.problem.message, message);
    }
  });

  it('is sent nowhere, with the reason, if it is broken or fits no one provider', async () => {
    const [router, server] = [await startOpenRouter(), await serve(() => ({ json: { left: 31 } }))];
    editorSets({ customProviders: [gateway('a-b', server), gateway('a_b', server)] });
    const env = {
      QUOTA_GLANCE_KEY_OPENROUTER: 'made-up words',
      QUOTA_GLANCE_KEY_OPENRUTER: 'made-up',
      QUOTA_GLANCE_KEY_A_B: 'made-up',
    };
    const { stderr } = await cli([], { env });
    assert.match(stderr, /OPENROUTER is ignored: .*no spaces/);
    assert.match(stderr, /OPENRUTER is ignored: .*openrouter/);
    assert.match(stderr, /A_B is ignored: .*a-b and a_b/);
    assert.deepEqual([stderr.includes('made-up'), router.requests, server.requests], [false, [], []]);
  });
});

// Windows starts no script without a shell, and has no `script`.
if (process.platform !== 'win32') {
  describe('the CLI’s children', () => {
    const env = { QUOTA_GLANCE_KEY_OPENROUTER: 'made-up-key', BYSTANDER: 'inherited' };

    it('include the Codex that an editor’s setting names, which gets no key', async () => {
      const codex = fakeCodex('off the path/codex');
      editorSets({ 'codex.path': codex.path }, 'Code');
      editorSets({ 'codex.path': '' }, 'Cursor');
      assert.deepEqual((await cliAccounts(['--provider', 'codex'], { env })).map(percents), [[63]]);
      const [environment] = codex.environments();
      assert.deepEqual(
        [environment.includes('inherited'), environment.includes('made-up-key')],
        [true, false],
      );
    });

    it('include the status line that the feed keeps running, which gets no key', async () => {
      const statusLine = { type: 'command', command: 'env', enabled: true };
      sandbox.write('.gemini/antigravity-cli/settings.json', JSON.stringify({ statusLine }));
      await cli(['connect', 'agy', '--yes']);
      const { stdout } = await cli(['feed', 'agy'], { env, input: '{}' });
      assert.deepEqual([stdout.includes('inherited'), stdout.includes('made-up-key')], [true, false]);
    });
  });

  describe('the CLI on a terminal', () => {
    it('draws bars, in colour unless NO_COLOR is set', async () => {
      await simulate();
      const [coloured, plain] = [{}, { NO_COLOR: '1' }].map((env) => startCliInTerminal([], { env }));
      await Promise.all([coloured.code, plain.code]);
      assert.match(plain.stdout, /█+░+ +! +9%/);
      assert.deepEqual(
        [coloured.stdout.includes('\u001b[33m█'), plain.stdout.includes('\u001b')],
        [true, false],
      );
    });
  });
}
