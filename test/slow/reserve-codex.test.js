/** The reserve in the real Codex, by the requests that reach a stand-in for OpenAI. */
import assert from 'node:assert/strict';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { guardLauncherPath } from '../../src/install/names.ts';
import { age } from '../support/cli.js';
import { MINUTE } from '../support/data.js';
import { A_WHILE, holds, RESPONSES, withReserve } from '../support/guarded-codex.js';
import { sandbox } from '../support/hooks.js';
import { describeOnLoopbackOnly } from '../support/loopback-only.js';
import { converse } from '../support/real-codex.js';
import { eventually, sleep } from '../support/wait.js';

const hookRuns = ({ heard }, step) =>
  heard.filter(({ method }) => method === `hook/${step}`).map(({ params }) => params.run);

describeOnLoopbackOnly(import.meta.url, 'a reserve in the real Codex', function () {
  this.timeout(180_000);

  it('is not in force until the user trusts its hooks, which is never done for them', async () => {
    const { env, run, said, trust, startTask } = await withReserve({ used: 95, trusts: false });
    assert.match(said, /10% reserve, not in force\.\n {2}Codex runs a hook only once you trust it.*\/hooks/);
    const config = join(env.CODEX_HOME, 'config.toml');
    assert.doesNotMatch(readFileSync(config, 'utf8'), /trusted_hash/);
    assert.equal(await startTask(await converse(env)).done, 4);

    await trust();
    await run('reserve', 'codex', '20', '--yes');
    assert.match((await run('reserve')).stdout, /20% reserve, not yet confirmed/);
    assert.equal(await startTask(await converse(env)).done, 0);
    assert.match(
      (await run('reserve')).stdout,
      /20% reserve, in force\.\n {2}It last looked at a request just now/,
    );
    writeFileSync(config, `features.hooks=false\n${readFileSync(config, 'utf8')}`);
    assert.match((await run('reserve')).stdout, /not in force\.\n {2}Codex does not load both hooks/);
  });

  it('lets a task of four requests make two, the next none, and all after a lift', async () => {
    const { backend, env, run, startTask, heldTask } = await withReserve();
    const codex = await converse(env);
    const held = await heldTask(codex);
    await sleep(A_WHILE);
    assert.equal(held.made(), 2);
    assert.match(hookRuns(codex, 'started').at(-1).statusMessage, /reserve is reached.*reserve codex lift/);

    const other = await converse(env);
    assert.equal((await other.turn(`A secret prompt. ${'x'.repeat(300_000)}`), held.made()), 2);
    const [{ status, entries }] = hookRuns(other, 'completed');
    assert.equal(status, 'blocked');
    assert.match(
      entries[0].text,
      /reserve is reached\. Codex’s 5-hour limit has 9% left, and resets .*reserve codex lift$/,
    );
    assert.doesNotMatch(sandbox.storedText(), /A secret prompt/);

    await run('reserve', 'codex', 'lift');
    assert.deepEqual([await held.done, await startTask(other).done], [4, 4]);
    assert.ok(
      hookRuns(codex, 'completed').every((each) => each.status === 'completed' && each.entries.length === 0),
    );
    assert.doesNotMatch(JSON.stringify(backend.to(RESPONSES).map(({ json }) => json.input)), /Quota Glance/);
  });

  it('holds a turn until the reset', async () => {
    const { env, heldTask } = await withReserve();
    let resetsAt;
    const held = await heldTask(await converse(env), () => (resetsAt = Math.round(Date.now() / 1000) + 20));
    assert.equal(await held.done, 4);
    assert.ok(Date.now() >= resetsAt * 1000);
  });

  it('lets a held turn go when its own read shows an early reset', async () => {
    const { env, setUsed, heldTask } = await withReserve();
    const held = await heldTask(await converse(env));
    setUsed(0);
    age(2 * MINUTE);
    assert.equal(await held.done, 4);
  });

  it('ends a hold with an interrupt, and with Codex itself', async () => {
    const { env, run, setUsed, heldTask } = await withReserve();
    const codex = await converse(env);
    const held = await heldTask(codex);
    const { turnId } = codex.heard.findLast(({ method }) => method === 'hook/started').params;
    await codex.ask('turn/interrupt', { threadId: codex.threadId, turnId });
    assert.equal(await held.done, 2);
    await eventually(async () => assert.deepEqual(await holds(), []));

    setUsed(50);
    await run('--refresh', '--provider', 'codex');
    const again = await heldTask(codex);
    codex.child.kill('SIGKILL');
    assert.equal(await again.done, 2);
    await eventually(async () => assert.deepEqual(await holds(), []));
  });

  it('starts a read that is due, so that the reserve holds with no editor open', async () => {
    const { env, run, setUsed, startTask } = await withReserve();
    const codex = await converse(env);
    setUsed(95);
    age(2 * MINUTE);
    const isRead = () =>
      eventually(() => assert.match(sandbox.storedText(), /"remainingPercent":5\b/), 40_000);
    const task = startTask(codex, isRead);
    await isRead();
    await sleep(A_WHILE);
    // The first request does not wait for the read, but the read may be the faster.
    assert.ok(task.made() <= 1);
    await run('reserve', 'codex', 'off', '--yes');
    assert.equal(await task.done, 4);
  });

  const launcher = () => guardLauncherPath(sandbox.store, 'codex');
  for (const [doubt, spoil] of Object.entries({
    'an upgrade, which it reads before it refuses': ({ setUsed }) => (setUsed(20), age(2 * MINUTE)),
    'a read that fails, and leaves the figure stale': ({ replies }) => {
      replies['/api/codex/usage'] = { status: 500, json: {} };
      age(2 * MINUTE);
    },
    'a deleted store': () => rmSync(sandbox.store, { recursive: true }),
    'a damaged launcher': () => writeFileSync(launcher(), 'if "'),
  })) {
    it(`lets work go on after ${doubt}`, async () => {
      const rig = await withReserve({ used: 95 });
      const codex = await converse(rig.env);
      assert.equal(await rig.startTask(codex).done, 0);
      spoil(rig);
      assert.equal(await rig.startTask(codex).done, 4);
    });
  }
});
