/** Waiting at the reserve in the real Claude Code, and its question, by the requests that reach the stand-in. */
import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { modelReply, RESETS } from '../hosts/claude-protocol.js';
import { signInClaude } from '../support/anthropic.js';
import { age, cli, cliAccounts, running } from '../support/cli.js';
import { HOUR } from '../support/data.js';
import { agent, FALLING, guardedClaude, isOfAgent, QUESTION, TOOL } from '../support/guarded-claude.js';
import { describeOnLoopbackOnly } from '../support/loopback-only.js';
import { eventually, sleep } from '../support/wait.js';

/** Several times as long as a guard takes to look again. */
const A_WHILE = 6000;

const waits = () => running('guard claude wait');
const untilHeld = (count = 1) => eventually(async () => assert.equal((await waits()).length, count), 60_000);
const lastStop = async () => (await cliAccounts(['--provider', 'claude']))[0].reserve.lastStop.kind;
const lift = () => cli(['reserve', 'claude', 'lift']);

/** Makes the five hours reset soon after the first request, and returns a function that says whether they have. */
function resetSoon(script, seconds = 12) {
  let resetsAt;
  Object.defineProperty(script, 'resets', {
    get: () => ({ ...RESETS, fiveHours: (resetsAt ??= Math.ceil(Date.now() / 1000) + seconds) }),
  });
  return () => Date.now() >= resetsAt * 1000;
}

/** The main conversation starts three subagents. Their first answers bring the figure to the reserve. */
function delegation({ inBackground }) {
  const agents = Array.from({ length: 3 }, () => agent(inBackground));
  const low = (blocks) => ({ raw: (limits) => modelReply(blocks, { ...limits, fiveHours: 0.91 }) });
  let [made, hasFallen] = [0, false];
  async function reply(request) {
    made++;
    if (agents.length > 0) return agents.splice(0);
    if (hasFallen) return low(isOfAgent(request) ? ['Found'] : ['Noted']);
    if (!isOfAgent(request)) return ['Started'];
    // In the background they do not keep the main conversation from its second request.
    await eventually(() => assert.ok(made >= (inBackground ? 5 : 4)));
    await sleep(1000);
    hasFallen = true;
    return low(TOOL);
  }
  return Array.from({ length: 20 }, () => reply);
}

if (process.platform === 'linux')
  describeOnLoopbackOnly(import.meta.url, 'waiting in the real Claude Code', function () {
    this.timeout(180_000);

    it('waits under -p for the reset, with no request, and then finishes the task', async () => {
      const { start, script } = await guardedClaude('10', '--wait');
      const hasReset = resetSoon(script);
      const afterReset = () => (assert.ok(hasReset()), TOOL);
      const task = start(FALLING, { replies: [TOOL, TOOL, afterReset, ['Done']] });
      await untilHeld();
      assert.deepEqual([task.made(), await lastStop()], [2, 'held']);
      assert.deepEqual(await task.done, { requests: 4, code: 0, stdout: 'Done\n', stderr: '' });
    });

    for (const terms of [['0'], ['20', '--window', 'week']]) {
      it(`sends a request again after the reset, if the plan's own limit refused it under ${terms.join(' ')}`, async () => {
        const { start, script } = await guardedClaude(...terms, '--wait');
        const hasReset = resetSoon(script, 8);
        const afterReset = () => (assert.ok(hasReset()), ['Done']);
        const task = start([0.97, 1, 0.01], { replies: [TOOL, 429, afterReset] });
        assert.deepEqual(await task.done, { requests: 3, code: 0, stdout: 'Done\n', stderr: '' });
        assert.equal(await lastStop(), 'held');
      });
    }

    it('shows a wait and no error in a terminal whose request was refused', async () => {
      const { openClaude, play } = await guardedClaude('0', '--wait');
      const terminal = await openClaude();
      const made = play([0.97, 1, 0.01], [TOOL, 429, ['Done']]);
      await terminal.submit('First');
      await terminal.shows(/Waiting until/);
      await lift();
      await terminal.shows(/● Done/);
      assert.equal(made(), 3);
      assert.doesNotMatch(terminal.screen(), /hit your/);
    });

    it('passes on a refusal that it would not wait for', async () => {
      const { start } = await guardedClaude('10', '--wait');
      const task = start([0.91, 1], { replies: [TOOL, 429] });
      await untilHeld();
      await lift();
      const { requests, code, stdout } = await task.done;
      assert.deepEqual([requests, code, /limit/i.test(stdout)], [2, 1, true]);
    });

    it('stays held through sleep and the loss of our program, and goes on at a newer figure with room', async () => {
      const { start } = await guardedClaude('10', '--wait');
      const task = start([...FALLING, 0.2]);
      await untilHeld();
      age(2 * HOUR);
      const [{ pid }] = await waits();
      process.kill(pid, 'SIGKILL');
      await sleep(A_WHILE);
      assert.deepEqual([task.made(), (await waits()).length], [2, 1]);

      const input = (used) =>
        JSON.stringify({
          session_id: 's',
          rate_limits: { five_hour: { used_percentage: used, resets_at: RESETS.fiveHours } },
        });
      for (const used of [91, 20]) await cli(['feed', 'claude'], { input: input(used) });
      assert.equal((await task.done).requests, 4);
    });

    it('shows in a terminal until when it waits, ends the wait at Esc, and goes on at a lift', async () => {
      const { openClaude, play } = await guardedClaude('10', '--wait');
      const terminal = await openClaude();
      const made = play(FALLING);
      await terminal.submit('First');
      await terminal.shows(
        /Waiting until .*\d\d:\d\d( tomorrow)?\. Your 10% reserve is reached\.[^]*esc to interrupt/,
      );
      terminal.press('escape');
      await terminal.shows(/Interrupted/);
      await untilHeld(0);
      await eventually(() => assert.doesNotMatch(terminal.screen(), /Waiting until/));

      await terminal.submit('Second');
      await terminal.shows(/Waiting until/);
      assert.equal(made(), 2);
      await lift();
      await terminal.shows(/● Done/);
      assert.equal(made(), 4);
      await eventually(() => assert.doesNotMatch(terminal.screen(), /Waiting until/));
    });

    it('takes an unanswered question off the screen at the reset, and finishes the task', async () => {
      const { openClaude, play, script } = await guardedClaude('10');
      const terminal = await openClaude();
      const hasReset = resetSoon(script);
      const made = play(FALLING);
      await terminal.submit('First');
      await terminal.shows(QUESTION);
      assert.match(
        terminal.screen().replace(/[\s│]+/g, ' '),
        /Use the Reserve frees every conversation until/,
      );
      await terminal.shows(/● Done/);
      assert.deepEqual([made(), hasReset()], [4, true]);
      assert.doesNotMatch(terminal.screen(), QUESTION);
    });

    it('goes on waiting when Claude Code closes the question for lack of an answer', async () => {
      const { openClaude, play, settings } = await guardedClaude('10');
      const timingOut = { ...JSON.parse(readFileSync(settings, 'utf8')), askUserQuestionTimeout: '60s' };
      writeFileSync(settings, JSON.stringify(timingOut));
      const terminal = await openClaude();
      const made = play(FALLING);
      await terminal.submit('First');
      await terminal.shows(QUESTION);
      await terminal.shows(/Waiting until/, 120_000);
      assert.equal(made(), 2);
      await lift();
      await terminal.shows(/● Done/);
    });

    it('waits when told to, and lets Finish This Task free that task alone', async () => {
      const { openClaude, play, print } = await guardedClaude('10');
      const terminal = await openClaude();
      let made = play(FALLING);
      await terminal.submit('First');
      await terminal.choose(3);
      await terminal.shows(/● Done/);
      assert.deepEqual([made(), (await print([0.92])).requests], [4, 0]);

      made = play([0.92], [['Went on']]);
      await terminal.submit('Second');
      await terminal.choose(2);
      await terminal.shows(/Waiting until/);
      assert.equal(made(), 0);
      await lift();
      await terminal.shows(/Went on/);
    });

    it("withdraws the panel's question at a lift", async () => {
      const { openPanel } = await guardedClaude('10');
      const { turn, questions, heard } = openPanel([]);
      const task = turn(FALLING);
      await eventually(() => assert.equal(questions.length, 1));
      await lift();
      assert.equal((await task).requests, 4);
      assert.ok(heard().some(({ type }) => type === 'control_cancel_request'));
    });

    for (const [choice, number, more, reported] of [
      ['Stop', 1, 0, /<status>killed<\/status>/g],
      ['Finish This Task', 3, 3, /<status>completed<\/status>.*?<result>Found/g],
    ]) {
      it(`asks once for three subagents in the background, and reports them truly after ${choice}`, async () => {
        const { openClaude, play, requests } = await guardedClaude('10');
        const terminal = await openClaude();
        play([0.5], delegation({ inBackground: true }));
        await terminal.submit('First');
        await untilHeld(3);
        await terminal.choose(number);
        await untilHeld(0);
        await sleep(A_WHILE);
        assert.doesNotMatch(terminal.screen(), QUESTION);
        assert.equal(requests().filter(isOfAgent).length, 3 + more);

        await lift();
        play([0.5], [['Summed up']]);
        await terminal.submit('Second');
        await terminal.shows(/Summed up/);
        const told = JSON.stringify(
          requests()
            .at(-1)
            .json.messages.filter(({ role }) => role === 'user'),
        );
        assert.equal(told.match(reported)?.length, 3, told);
        assert.equal(/Quota Glance stopped this subagent.*not finished/.test(told), choice === 'Stop');
      });
    }

    it('ends the wait of subagents in the background when they are stopped', async () => {
      const { openClaude, play } = await guardedClaude('10', '--wait');
      const terminal = await openClaude();
      const made = play([0.5], delegation({ inBackground: true }));
      await terminal.submit('First');
      await untilHeld(3);
      await terminal.shows(/Waiting until/);
      // Ctrl+X Ctrl+K, and the same again to confirm.
      for (const key of '\x18\x0b\x18\x0b') {
        terminal.press(key);
        await sleep(300);
      }
      // The news of that starts a turn of the main conversation, which waits as any other.
      await terminal.shows(/stopped[^]*Waiting until[^]*esc to interrupt/);
      terminal.press('escape');
      await untilHeld(0);
      await eventually(() => assert.doesNotMatch(terminal.screen(), /Waiting until/));
      assert.equal(made(), 5);
    });

    it('ends a waiting task under -p once the reserve is set not to wait', async () => {
      const { start } = await guardedClaude('10', '--wait');
      const task = start(FALLING);
      await untilHeld();
      await cli(['reserve', 'claude', '10', '--yes']);
      const { requests, stdout } = await task.done;
      assert.deepEqual([requests, /reserve is reached/.test(stdout)], [2, true]);
    });

    it('keeps held subagents from being ended as stalled', async () => {
      const { start, requests } = await guardedClaude('10', '--wait');
      // Ten minutes by default.
      const env = { CLAUDE_ASYNC_AGENT_STALL_TIMEOUT_MS: '45000' };
      const task = start([0.5], { replies: delegation({ inBackground: false }), env });
      await untilHeld(3);
      await sleep(50_000);
      assert.equal(task.made(), 4);
      await lift();
      assert.equal((await task.done).requests, 8);
      assert.equal(JSON.stringify(requests().at(-1).json.messages).match(/Found/g).length, 3);
    });

    it("adds nothing to a held subagent's conversation", async () => {
      const { start, requests } = await guardedClaude('10', '--wait');
      const task = start(FALLING, { replies: [[agent(false)], TOOL, [{ thinking: 'Hm' }, 'So', ...TOOL]] });
      await untilHeld();
      await sleep(A_WHILE);
      await lift();
      assert.equal((await task.done).requests, 5);
      const said = requests()
        .findLast(isOfAgent)
        .json.messages.filter(({ role }) => role === 'assistant');
      assert.deepEqual(said.at(-1).content.slice(0, -1), [
        { type: 'thinking', thinking: 'Hm', signature: 'signed' },
        { type: 'text', text: 'So' },
      ]);
      assert.equal(said.length, 2);
    });

    it('waits before it compacts a full conversation, and then compacts and finishes', async () => {
      const { start, requests } = await guardedClaude('10', '--wait');
      const full = { raw: (limits) => modelReply(TOOL, { ...limits, contextTokens: 990_000 }) };
      const task = start([0.5, ...FALLING], {
        replies: [TOOL, TOOL, full, ['<summary>So far</summary>'], ['Done']],
      });
      await untilHeld();
      assert.equal(task.made(), 3);
      await lift();
      const { stdout } = await task.done;
      assert.deepEqual(
        [stdout, /So far/.test(JSON.stringify(requests().at(-1).json.messages))],
        ['Done\n', true],
      );
    });

    // A Team's Claude Code keeps some events from a user's plugins.
    for (const subscriptionType of ['max', 'team']) {
      it(`makes no judge’s request for /goal on a ${subscriptionType} plan, prints why it stopped, and lists that stop`, async () => {
        const { print } = await guardedClaude('10');
        signInClaude({ subscriptionType });
        const env = { CLAUDE_CODE_OAUTH_TOKEN: undefined };
        await print(FALLING, { env });
        const args = ['--output-format', 'json'];
        const { requests, stdout, stderr } = await print([0.92], {
          prompt: '/goal the tests pass',
          args,
          env,
        });
        const { result, terminal_reason } = JSON.parse(stdout);
        assert.deepEqual([requests, stderr, terminal_reason], [0, '', 'aborted_streaming']);
        assert.match(result, /^Quota Glance: Your 10% reserve is reached/);
        assert.match(
          (await cli(['reserve'])).stdout,
          /Last stop, (\d\d? \w{3} )?\d\d:\d\d: a task was ended unfinished when Claude Code’s 5-hour limit had 9% left\./,
        );
      });
    }
  });
