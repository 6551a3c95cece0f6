/** The reserve in the real Claude Code, by the requests that reach a stand-in for Anthropic. */
import assert from 'node:assert/strict';
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { guardLauncherPath } from '../../src/install/names.ts';
import { limitsOf } from '../../src/quota/model.ts';
import { Store } from '../../src/store/store.ts';
import { RESETS } from '../hosts/claude-protocol.js';
import { pluginsIn } from '../support/claude.js';
import { fakeClaude, limitsSince, usageOf } from '../support/claude-usage.js';
import { age, cli, cliAccounts, runProgram } from '../support/cli.js';
import { HOUR, MINUTE } from '../support/data.js';
import { agent, FALLING, FOUR_REQUESTS, guardedClaude, program, TOOL } from '../support/guarded-claude.js';
import { sandbox } from '../support/hooks.js';
import { describeOnLoopbackOnly } from '../support/loopback-only.js';
import { eventually, sleep } from '../support/wait.js';

const LINE =
  /^Quota Glance: Your 10% reserve is reached\. Claude Code’s 5-hour limit has 9% left, and resets .*\d\d:\d\d.* run: quota-glance reserve claude lift\n$/;
const AGENT = agent(false);

// Only Linux can be left with nothing but loopback.
if (process.platform === 'linux') {
  const setUp = (percent = '10') => guardedClaude(percent);
  const outcomeOf = ({ requests, code, stdout, stderr }) => [requests, code, stdout, stderr];
  const ALL_DONE = [4, 0, 'Done\n', ''];

  describeOnLoopbackOnly(import.meta.url, 'a reserve in the real Claude Code', function () {
    this.timeout(180_000);

    it('is a valid plugin, which hears none of the user’s prompts and reads no key', async () => {
      const { settings } = await setUp();
      const { code, stdout } = await runProgram(program, ['plugin', 'validate', pluginsIn(settings).at(-1)]);
      assert.equal(code, 0, stdout);
      assert.deepEqual(stdout.match(/register\.js hooks: (.*)/)[1].split(/, (?=\w+\.[\w*])/), [
        'turn.step',
        'session.compact',
        'tool.call{tool=Agent}',
        'tool.call{tool=AskUserQuestion, questions has {header=Reserve}}',
        'prompt.submit{origin has {kind=task-notification|peer}}',
        'session.start',
        'session.measure',
        'telemetry.*{to=collector, event=managed_settings_resolved|plugin_loaded|auth}',
        'ui.render{component=SessionMode}',
      ]);
      assert.match(stdout, /env reads: CLAUDE_CONFIG_DIR\n/);
      assert.doesNotMatch(stdout, /\$\.(http|session\.messages)/);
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

    it('stops a subagent and then its parent, and tells the model that the subagent has not finished', async () => {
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
      const { is_error, content } = fromTools
        .flatMap((each) => each.content)
        .find(({ type }) => type === 'tool_result');
      assert.deepEqual([is_error, /stopped this subagent.*not finished/.test(content)], [true, true]);
    });

    it('asks someone who is there, and stops or uses the reserve as they say', async () => {
      const { openPanel, requests } = await setUp();
      const { turn, questions, heard } = openPanel(['Stop', 'Use the Reserve']);
      const stopped = await turn(FALLING);
      assert.deepEqual([stopped.requests, stopped.is_error], [2, false]);
      assert.match(
        questions[0],
        /reserve is reached\. Claude Code’s 5-hour limit has 9% left.*Use the Reserve frees every conversation/,
      );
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
      // Longer than the 10 or 40 seconds for which Claude Code lets a hook wait on another.
      const { turn, questions } = openPanel(['Stop'], 45_000);
      /** The figure falls only once each of three subagents has made its first request. */
      function delegating(used) {
        const total = requests().length + 4;
        const together = () => eventually(() => (assert.ok(requests().length >= total), TOOL));
        return turn(used, [[AGENT, AGENT, AGENT], together, together, together]);
      }
      assert.deepEqual([(await delegating(FALLING)).requests, questions.length], [4, 1]);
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
