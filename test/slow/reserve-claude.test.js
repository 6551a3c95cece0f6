/** The reserve in the real Claude Code, by the requests that reach a stand-in for Anthropic. */
import assert from 'node:assert/strict';
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { guardLauncherPath } from '../../src/install/names.ts';
import { limitsOf } from '../../src/quota/model.ts';
import { Store } from '../../src/store/store.ts';
import { installClaude } from '../hosts/claude.js';
import { AS_PANEL, modelReply, RESETS } from '../hosts/claude-protocol.js';
import { pluginsIn } from '../support/claude.js';
import { fakeClaude, limitsSince, usageOf } from '../support/claude-usage.js';
import { age, cli, cliAccounts, runProgram, startProgram } from '../support/cli.js';
import { HOUR, MINUTE } from '../support/data.js';
import { sandbox } from '../support/hooks.js';
import { describeOnLoopbackOnly } from '../support/loopback-only.js';
import { serve } from '../support/servers.js';
import { eventually, sleep } from '../support/wait.js';

const LINE =
  /^Quota Glance: Your 10% reserve is reached\. Claude Code’s 5-hour limit has 9% left, and resets .*\d\d:\d\d.* run: quota-glance reserve claude lift\n$/;
const TOOL = [{ name: 'Glob', input: { pattern: '*.none' } }];
const AGENT = { name: 'Agent', input: { description: 'Look', prompt: 'Look', run_in_background: false } };
const FOUR_REQUESTS = [TOOL, TOOL, TOOL, ['Done']];

// Only Linux can be left with nothing but loopback.
if (process.platform === 'linux') {
  const program = installClaude();

  async function setUp(percent = '10') {
    const settings = sandbox.write('.claude/settings.json', '{}');
    await cli(['connect', 'claude', '--yes']);
    assert.match((await cli(['reserve', 'claude', percent, '--yes'])).stdout, /reserve, not yet confirmed/);

    let script = { replies: [], used: [] };
    const server = await serve(async ({ path }) => {
      if (path !== '/v1/messages') return undefined;
      const fiveHours = script.used.length > 1 ? script.used.shift() : script.used[0];
      const reply = script.replies.shift() ?? ['Done'];
      return modelReply(typeof reply === 'function' ? await reply() : reply, { fiveHours, week: 0.5 });
    });
    const env = {
      PATH: '/nowhere',
      ANTHROPIC_BASE_URL: server.origin,
      CLAUDE_CODE_OAUTH_TOKEN: 'made-up',
      CLAUDE_CODE_DISABLE_NONESSENTIAL_TRAFFIC: '1',
    };
    const requests = () => server.to('/v1/messages');

    /** Plays these replies, each with the next of the fractions `used`, and counts the requests that the work makes. */
    async function counting(used, replies, work) {
      script = { used: [...used], replies: [...replies] };
      const before = requests().length;
      const outcome = await work();
      return { ...outcome, requests: requests().length - before };
    }
    const print = (used, { replies = FOUR_REQUESTS, args = [], env: more } = {}) =>
      counting(used, replies, () => runProgram(program, ['-p', 'Hi', ...args], { env: { ...env, ...more } }));

    /** Driven as its editor panel drives it. Each question gets the next of `answers`. */
    function openPanel(answers, thinkingMs = 0) {
      const claude = startProgram(program, [...AS_PANEL, '--permission-prompt-tool', 'stdio'], { env });
      const send = (message) => claude.child.stdin.write(`${JSON.stringify(message)}\n`);
      const heard = () => claude.stdout.split('\n').slice(0, -1).map(JSON.parse);
      const results = () => heard().filter(({ type }) => type === 'result');
      const questions = [];
      claude.child.stdout.on('data', () => {
        const asked = heard().filter(({ request }) => request?.subtype === 'can_use_tool');
        for (const { request_id, request } of asked.slice(questions.length)) {
          const [{ question }] = request.input.questions;
          questions.push(question);
          const updatedInput = { ...request.input, answers: { [question]: answers.shift() } };
          const response = { subtype: 'success', request_id, response: { behavior: 'allow', updatedInput } };
          setTimeout(() => send({ type: 'control_response', response }), thinkingMs);
        }
      });
      const turn = (used, replies = FOUR_REQUESTS, content = 'Hi') =>
        counting(used, replies, () => {
          const before = results().length;
          send({ type: 'user', message: { role: 'user', content } });
          return eventually(() => results()[before] ?? assert.fail('The turn has not ended.'), 60_000);
        });
      return { turn, questions, heard };
    }
    return { settings, print, openPanel, requests };
  }

  const outcomeOf = ({ requests, code, stdout, stderr }) => [requests, code, stdout, stderr];
  const ALL_DONE = [4, 0, 'Done\n', ''];
  const FALLING = [0.85, 0.91];

  describeOnLoopbackOnly(import.meta.url, 'a reserve in the real Claude Code', function () {
    this.timeout(180_000);

    it('is a valid plugin, which hooks requests, their figures and compacting, and nothing else', async () => {
      const { settings } = await setUp();
      const { code, stdout } = await runProgram(program, ['plugin', 'validate', pluginsIn(settings).at(-1)]);
      assert.equal(code, 0, stdout);
      assert.match(stdout, /hooks: turn\.step, session\.measure, session\.compact\n/);
    });

    it('lets a task of four requests make two, the next none, and all after a lift', async () => {
      const { print } = await setUp();
      for (const expected of [2, 0]) {
        const { requests, code, stdout, stderr } = await print(FALLING);
        assert.deepEqual([requests, code, stderr], [expected, 0, '']);
        assert.match(stdout, LINE);
      }
      assert.equal((await cli(['check', 'claude'])).code, 3);
      await cli(['reserve', 'claude', 'lift']);
      assert.deepEqual(outcomeOf(await print([0.92])), ALL_DONE);
    });

    it('is in force once it has seen a request, and not after a conversation without it has made one', async () => {
      const { print, settings } = await setUp();
      const state = async () => (await cliAccounts(['--provider', 'claude']))[0].reserve.state;
      await print([0.3]);
      assert.equal(await state(), 'in-force');

      // As a conversation has it that was opened before the reserve was set.
      const withoutGuard = JSON.stringify({ env: { CLAUDE_CODE_PLUGIN_DIRS: pluginsIn(settings)[0] } });
      await sleep(11_000);
      assert.equal((await print([0.95], { args: ['--settings', withoutGuard] })).requests, 4);
      assert.equal(await state(), 'not-in-force');
      assert.deepEqual([(await print([0.95])).requests, await state()], [0, 'in-force']);
    });

    it('is no longer called in force once a setting of the wrong type has made Claude Code drop it', async () => {
      const { print, settings } = await setUp();
      const state = async () => (await cliAccounts(['--provider', 'claude']))[0].reserve.state;
      await print(FALLING);
      const sound = JSON.parse(readFileSync(settings, 'utf8'));
      writeFileSync(settings, JSON.stringify({ ...sound, cleanupPeriodDays: '30' }));
      assert.deepEqual([(await print([0.95])).requests, await state()], [4, 'unconfirmed']);
      writeFileSync(settings, JSON.stringify({ ...sound, cleanupPeriodDays: 30 }));
      assert.deepEqual([(await print([0.95])).requests, await state()], [0, 'in-force']);
    });

    it("stops a new conversation by another's last answer, with no editor to store that", async () => {
      const { print } = await setUp();
      assert.equal((await print([0.91], { replies: [['Done']] })).stdout, 'Done\n');
      assert.equal((await print([0.92])).requests, 0);
    });

    it('stops subagents and then their parent, and tells the model nothing', async () => {
      const { print, requests } = await setUp();
      const stopped = await print(FALLING, { replies: [[AGENT], ...FOUR_REQUESTS] });
      assert.equal(stopped.requests, 2);
      assert.match(stopped.stdout, LINE);
      assert.match(JSON.stringify(requests().at(-1).json.messages), /Look/);

      await cli(['reserve', 'claude', 'lift']);
      await print([0.92], { args: ['--continue'], replies: [['Done']] });
      const fromTools = requests()
        .at(-1)
        .json.messages.filter(({ role }) => role === 'user');
      assert.match(JSON.stringify(fromTools), /tool_result/);
      assert.doesNotMatch(JSON.stringify(fromTools), /reserve/);
    });

    it('asks someone who is there, and stops or uses the reserve as they say', async () => {
      const { openPanel, requests } = await setUp();
      const { turn, questions, heard } = openPanel(['Stop', 'Use the reserve']);
      const stopped = await turn(FALLING);
      assert.deepEqual([stopped.requests, stopped.is_error], [2, false]);
      assert.match(questions[0], /reserve is reached\. Claude Code’s 5-hour limit has 9% left.*Stop here\?$/);
      assert.match(
        JSON.stringify(heard().filter(({ subtype }) => subtype === 'ui_log')),
        /reserve claude lift/,
      );
      assert.equal((await turn([0.92], [], '/compact')).requests, 0);

      assert.deepEqual([(await turn([0.92])).requests, (await turn([0.93])).requests], [4, 4]);
      assert.equal(questions.length, 2);
      assert.doesNotMatch(
        JSON.stringify(requests().at(-1).json.messages),
        /\breserve|Quota Glance|no visible output/i,
      );
      assert.match((await cli(['reserve'])).stdout, /5-hour limit may be used until/);
    });

    it('asks once for several subagents, which all wait for an answer that takes a while', async () => {
      const { openPanel, requests } = await setUp();
      // Longer than the ten seconds that Claude Code gives a hook's own code.
      const { turn, questions } = openPanel(['Stop', 'Use the reserve'], 12_000);
      /** The figure falls only once each of three subagents has made its first request. */
      function delegating(used) {
        const total = requests().length + 4;
        const together = () => eventually(() => (assert.ok(requests().length >= total), TOOL));
        return turn(used, [[AGENT, AGENT, AGENT], together, together, together]);
      }
      assert.equal((await delegating(FALLING)).requests, 4);
      await cli(['reserve', 'claude', '5', '--yes']);
      assert.deepEqual([(await delegating([0.92, 0.96])).requests, questions.length], [8, 2]);
    });

    it('with 0, goes on to the end of the allowance and no further', async () => {
      const { print } = await setUp('0');
      const { requests, stdout } = await print([0.98, 0.99, 1]);
      assert.equal(requests, 3);
      assert.match(stdout, /Your reserve stops paid use/);
    });

    it("binds only its own model with one model's limit, and lets go once a read shows an early reset", async () => {
      const { print } = await setUp();
      const claude = fakeClaude();
      const since = RESETS.fiveHours * 1000 - 3 * HOUR;
      claude.play({ usage: usageOf(limitsSince(since, { fable: 97 })) });
      await cli(['connect', 'claude-usage', '--yes']);
      const using = (model) => print([0.3], { args: ['--model', model] });
      assert.deepEqual(outcomeOf(await using('claude-sonnet-5-5')), ALL_DONE);
      const { requests, stdout } = await using('claude-fable-5');
      assert.deepEqual([requests, /Fable’s week has 3% left/.test(stdout)], [0, true]);

      claude.play({ usage: usageOf(limitsSince(since, { fable: 2 })) });
      age(11 * MINUTE);
      assert.deepEqual(outcomeOf(await using('claude-fable-5')), ALL_DONE);
    });

    it("reads an old usage behind a request, and so learns that one model's limit has come down", async () => {
      const { print } = await setUp();
      const claude = fakeClaude();
      const since = RESETS.fiveHours * 1000 - 3 * HOUR;
      claude.play({ usage: usageOf(limitsSince(since, { fable: 50 })) });
      await cli(['connect', 'claude-usage', '--yes']);
      const args = ['--model', 'claude-fable-5'];
      claude.play({ usage: usageOf(limitsSince(since, { fable: 97 })) });
      assert.deepEqual(outcomeOf(await print([0.3], { args })), ALL_DONE);

      age(11 * MINUTE);
      // The first answer is held back until the figure is stored, by a process that only the guard can have started.
      const stored = () =>
        new Store(sandbox.store).accounts.all().flatMap(({ reading }) => limitsOf(reading));
      const late = () =>
        eventually(() => (assert.ok(stored().some((limit) => limit.remainingPercent === 3)), TOOL), 40_000);
      const { requests, stdout } = await print([0.3], { args, replies: [late, TOOL, TOOL] });
      assert.deepEqual([requests, /Fable’s week has 3% left/.test(stdout)], [1, true]);
    });

    it('does not keep an old figure fresh by stopping, so that an upgrade is seen', async () => {
      const { openPanel, print } = await setUp();
      const { turn } = openPanel(['Stop', 'Stop', 'Stop']);
      await turn(FALLING);
      const readAt = async () => (await cliAccounts(['--provider', 'claude']))[0].readAt;
      const before = await readAt();
      for (const count of [(await turn([0.1])).requests, (await print([0.1])).requests])
        assert.equal(count, 0);
      await turn([0.1], [], '/clear');
      await turn([0.1]);
      assert.equal(await readAt(), before);

      age(16 * MINUTE);
      assert.deepEqual(outcomeOf(await print([0.1])), ALL_DONE);
    });

    it('leaves another profile alone, also one with a copy of the settings', async () => {
      const { print, settings } = await setUp();
      await print(FALLING);
      const env = { CLAUDE_CONFIG_DIR: join(sandbox.home, 'work') };
      mkdirSync(env.CLAUDE_CONFIG_DIR);
      writeFileSync(join(env.CLAUDE_CONFIG_DIR, 'settings.json'), readFileSync(settings));
      await cli(['connect', 'claude', '--yes'], { env });
      assert.deepEqual(outcomeOf(await print([0.95], { env })), ALL_DONE);
      await cli(['reserve', 'claude', '5', '--yes'], { env });
      assert.match(
        (await print([0.96], { env })).stdout,
        /Your 5% reserve.*with CLAUDE_CONFIG_DIR set to ~\/work/,
      );
    });

    const launcher = () => guardLauncherPath(sandbox.store, 'claude');
    for (const [doubt, spoil] of Object.entries({
      'a damaged store': () => {
        for (const file of sandbox.storedFiles())
          if (/(accounts|reserves|inbox)\//.test(file)) writeFileSync(file, '{"per');
      },
      'a deleted store': () => rmSync(sandbox.store, { recursive: true }),
      'a missing runtime': () =>
        writeFileSync(launcher(), readFileSync(launcher(), 'utf8').replace(/^node=.*/m, 'node=/gone')),
      'a fault of ours': () =>
        writeFileSync(join(sandbox.store, 'guards', 'quota-glance.cjs'), 'throw new Error();'),
    })) {
      it(`lets work go on after ${doubt}`, async () => {
        const { print } = await setUp();
        assert.equal((await print(FALLING)).requests, 2);
        spoil();
        assert.deepEqual(outcomeOf(await print([0.95])), ALL_DONE);
      });
    }
  });
}
