/** Waiting at the reserve in the real Codex, and whose figure it is judged by, by the requests that reach the stand-in. */
import assert from 'node:assert/strict';
import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import { systemProcesses } from '../../src/platform/processes/index.ts';
import { Store } from '../../src/store/store.ts';
import { age, cli, runProgram, writeSignIn } from '../support/cli.js';
import { HOUR, MINUTE } from '../support/data.js';
import { A_WHILE, holds, RESPONSES, withReserve } from '../support/guarded-codex.js';
import { afterTest, sandbox } from '../support/hooks.js';
import { describeOnLoopbackOnly } from '../support/loopback-only.js';
import { oldCli } from '../support/old-release.js';
import { codexProgram, converse, modelReply, signedIn, usage, USAGE } from '../support/real-codex.js';
import { openTerminal } from '../support/terminal.js';
import { eventually, sleep } from '../support/wait.js';

const READ = '/api/codex/usage';
const accountOf = ({ headers }) => headers['chatgpt-account-id'];
const untilHeld = (count = 1) => eventually(async () => assert.equal((await holds()).length, count), 60_000);

/** `codex exec`, as something that `startTask` can give a prompt to. */
const exec = (env, ...args) => ({
  turn: () => runProgram(codexProgram(), ['exec', '--skip-git-repo-check', ...args, 'Hi'], { env }),
});

/** Gives each of two accounts its own figure. `slowly` runs before a read of the second is answered. */
function twoAccounts({ replies, authFile }, used, slowly = () => undefined) {
  const resetsAt = Math.round(Date.now() / 1000) + 3600;
  replies[READ] = async (request) => {
    const isSecond = accountOf(request) === 'acc-2';
    if (isSecond) await slowly();
    const rate_limit = usage(used[Number(isSecond)], 18_000);
    rate_limit.primary_window.reset_at = resetsAt + (isSecond ? 3600 : 0);
    return { json: { ...USAGE, rate_limit } };
  };
  return () => writeSignIn(authFile, JSON.stringify(signedIn('acc-2')));
}

/** A terminal starts a server in the background, which outlasts it. */
async function openCodex(env) {
  const isServer = ({ executable }) => executable?.startsWith(join(env.CODEX_HOME, 'packages'));
  const servers = async () => (await systemProcesses().find(['codex'])).filter(isServer);
  afterTest(() =>
    eventually(async () => {
      const left = await servers();
      for (const { pid } of left) process.kill(pid, 'SIGKILL');
      assert.deepEqual(left, []);
    }),
  );
  const terminal = openTerminal([codexProgram()], { env });
  await terminal.shows(/gpt-\S+ default · ~/i, 60_000);
  return terminal;
}

const trustHome = (env) =>
  appendFileSync(
    join(env.CODEX_HOME, 'config.toml'),
    `\n[projects.${JSON.stringify(sandbox.home)}]\ntrust_level="trusted"\n`,
  );

describeOnLoopbackOnly(import.meta.url, 'waiting and changes of sign-in in the real Codex', function () {
  this.timeout(180_000);

  it('lists a refused exec as the last stop, and with --wait finishes one after the reset', async () => {
    const { backend, env, run, setUsed, startTask } = await withReserve({ used: 95 });
    assert.equal(await startTask(exec(env)).done, 0);
    const REFUSED =
      /Last stop, (\d\d? \w{3} )?\d\d:\d\d: a prompt was refused when Codex’s 5-hour limit had 5% left\./;
    for (const args of [['reserve'], ['--provider', 'codex']])
      assert.match((await run(...args)).stdout, REFUSED);

    const resetsAt = Math.round(Date.now() / 1000) + 20;
    setUsed(95, resetsAt);
    await run('reserve', 'codex', '10', '--wait', '--yes');
    const task = startTask(exec(env), () => assert.ok(Date.now() >= resetsAt * 1000));
    await untilHeld();
    assert.equal(await task.done, 4);
    assert.doesNotMatch(JSON.stringify(backend.to(RESPONSES).map(({ json }) => json.input)), /Quota Glance/);
  });

  it('keeps three turns held through sleep and failing reads, which they share', async () => {
    const { backend, env, run, replies, startTask } = await withReserve({
      used: 95,
      terms: ['10', '--wait'],
    });
    const { stops } = new Store(sandbox.store).reserves;
    const tasks = [];
    while (tasks.length < 3) {
      stops.clear();
      tasks.push(startTask(await converse(env)));
      await eventually(() => assert.equal(stops.names().length, 1), 60_000);
    }
    const before = backend.to(READ).length;
    replies[READ] = { status: 500, json: {} };
    age(2 * HOUR);
    await eventually(() => assert.match(sandbox.storedText(), /"problem":\{"code"/), 40_000);
    await sleep(A_WHILE);
    assert.deepEqual([tasks[0].made(), (await holds()).length, backend.to(READ).length - before], [0, 3, 1]);

    await run('reserve', 'codex', 'lift');
    await Promise.all(tasks.map(({ done }) => done));
    assert.ok(tasks[0].made() >= 4);
  });

  it('lets a new sign-in go while its first read is slow', async () => {
    const rig = await withReserve({ used: 95 });
    let answer;
    const answered = new Promise((resolve) => (answer = resolve));
    twoAccounts(rig, [95, 5], () => answered)();
    assert.equal(await rig.startTask(exec(rig.env), answer).done, 4);
    assert.deepEqual(new Set(rig.backend.to(RESPONSES).map(accountOf)), new Set(['acc-2']));
  });

  it('judges an open Codex by the account that it began with, and a new one by the new', async () => {
    const rig = await withReserve();
    const { backend, env, run, startTask, heldTask } = rig;
    const open = await converse(env);
    const held = await heldTask(open);
    twoAccounts(rig, [91, 5])();
    await run('--refresh', '--provider', 'codex');
    await sleep(A_WHILE);
    assert.equal(held.made(), 2);

    const { turnId } = open.heard.findLast(({ method }) => method === 'hook/started').params;
    await open.ask('turn/interrupt', { threadId: open.threadId, turnId });
    await held.done;
    age(HOUR);
    assert.equal(await startTask(open).done, 0);
    assert.match(JSON.stringify(open.heard.slice(-10)), /9% left.*judged by the earlier sign-in/);
    assert.equal(await startTask(exec(env)).done, 4);

    assert.match(
      (await run('reserve', 'codex', 'lift')).stdout,
      /^For an earlier sign-in: The reserve of Codex’s /,
    );
    assert.equal(await startTask(open).done, 4);
    const paidBy = (account) => backend.to(RESPONSES).filter((each) => accountOf(each) === account).length;
    assert.deepEqual([paidBy('acc-1'), paidBy('acc-2')], [6, 4]);
  });

  it('keeps a turn held for the earlier account though release 0.3.0 is the first to read the new one', async () => {
    const rig = await withReserve();
    const { backend, env, run, heldTask } = rig;
    const held = await heldTask(await converse(env));
    twoAccounts(rig, [91, 5])();
    for (const read of [oldCli('0.3.0'), cli, oldCli('0.3.0')]) {
      await read(['--refresh', '--provider', 'codex'], { env });
      await sleep(A_WHILE);
      assert.deepEqual([held.made(), accountOf(backend.to(READ).at(-1))], [2, 'acc-2']);
    }
    await run('reserve', 'codex', 'lift');
    assert.equal(await held.done, 4);
  });

  it('reads before each request in a limit’s last points, so that a task waits and is not refused', async () => {
    const { backend, env, run, replies } = await withReserve({ used: 99, terms: ['0', '--wait'] });
    let used = 99;
    const resetsAt = Math.round(Date.now() / 1000) + 3600;
    replies[READ] = () => {
      const rate_limit = usage(used, 18_000);
      rate_limit.primary_window.reset_at = resetsAt;
      return { json: { ...USAGE, rate_limit } };
    };
    const refusal = { status: 429, json: { error: { type: 'usage_limit_reached', resets_at: resetsAt } } };
    replies[RESPONSES] = () => (used === 100 ? refusal : (used++, modelReply()));
    assert.equal((await exec(env).turn()).code, 0);
    const second = exec(env).turn();
    const { stops } = new Store(sandbox.store).reserves;
    await eventually(() => assert.equal(stops.names().length, 1), 60_000);
    used = 0;
    await run('reserve', 'codex', 'off', '--yes');
    assert.deepEqual([(await second).code, backend.to(RESPONSES).length], [0, 2]);
  });

  it('does not stop an open conversation for the new account, but does once it is resumed with that', async () => {
    const rig = await withReserve();
    const { env, run, startTask } = rig;
    const open = await converse(env);
    assert.equal(await startTask(open).done, 4);
    twoAccounts(rig, [50, 95])();
    await run('--refresh', '--provider', 'codex');
    assert.equal(await startTask(open).done, 4);
    await open.end();
    assert.equal(await startTask(exec(env, 'resume', open.threadId)).done, 0);
    assert.match((await run('reserve')).stdout, /a prompt was refused/);
  });

  it('reads sooner near the reserve, and so stops within three points of it', async () => {
    const { env, run, replies, startTask } = await withReserve({ used: 87 });
    let used = 87;
    const resetsAt = Math.round(Date.now() / 1000) + 3600;
    replies[READ] = () => {
      const rate_limit = usage(used, 18_000);
      rate_limit.primary_window.reset_at = resetsAt;
      return { json: { ...USAGE, rate_limit } };
    };
    const task = startTask(await converse(env), async () => (await sleep(5000), used++), { requests: 12 });
    await eventually(async () => assert.match((await run('--line')).stdout, /reserve reached/), 90_000);
    await sleep(A_WHILE);
    assert.ok(used >= 90 && used <= 93, `${100 - used}% was left`);
    await run('reserve', 'codex', 'off', '--yes');
    replies[RESPONSES] = { status: 400, json: {} };
    await task.done;
  });

  if (process.platform === 'linux')
    it('waits in a terminal, and knows that a new terminal still has the account of their shared server', async () => {
      const rig = await withReserve({ used: 95, terms: ['10', '--wait'] });
      const { backend, env, run } = rig;
      // No hook is run for the small request that gives a conversation its title.
      const turns = () => backend.to(RESPONSES).filter(({ json }) => !json.text?.format);
      trustHome(env);
      const first = await openCodex(env);
      await first.submit('First');
      await first.shows(/Waiting until .*\d\d:\d\d( tomorrow)?\. Your 10% reserve is reached/);

      twoAccounts(rig, [95, 5])();
      await run('--refresh', '--provider', 'codex');
      age(2 * MINUTE);
      const second = await openCodex(env);
      await second.submit('Second');
      await second.shows(/earlier\s+sign-in/);
      await untilHeld(2);
      assert.equal(turns().length, 0);

      await run('reserve', 'codex', 'lift');
      await eventually(() => assert.deepEqual(turns().map(accountOf), ['acc-1', 'acc-1']));
    });
});
