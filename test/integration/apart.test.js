import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from '../../scripts/run.js';
import { runApart } from '../../src/platform/program/apart.ts';
import { fakeClaude } from '../support/claude-usage.js';
import { startProgram } from '../support/cli.js';
import { HOUR } from '../support/data.js';
import { sandbox } from '../support/hooks.js';
import { eventually } from '../support/wait.js';

describe('a program that is run apart', () => {
  const launch = { executable: process.execPath, args: [join(root, 'test/support/fake-claude.js')] };
  const folder = () => join(sandbox.store, 'running', 'test');
  const run = (signal) => runApart(launch, '{}', { name: 'It', folder: folder(), signal, lastChanceMs: 0 });
  const patient = () => AbortSignal.timeout(25_000);

  function changeRecord(changes) {
    const path = join(folder(), 'run.json');
    writeFileSync(path, JSON.stringify({ ...JSON.parse(readFileSync(path, 'utf8')), ...changes }));
  }

  /** One that is still at work after its caller has stopped waiting. */
  async function leftBehind() {
    const claude = fakeClaude();
    claude.play({});
    claude.hold();
    const deadline = new AbortController();
    const running = run(deadline.signal);
    await eventually(() => assert.equal(claude.starts().length, 1));
    deadline.abort();
    assert.equal((await running).code, undefined);
    return claude;
  }

  it('is not signalled at the deadline, and has no second beside it', async () => {
    const claude = await leftBehind();
    await assert.rejects(run(AbortSignal.timeout(600)), { code: 'timeout' });
    const next = run(patient());
    claude.release();
    assert.equal((await next).code, 0);
    assert.deepEqual(claude.events(), ['start', 'end', 'start', 'end']);
  });

  it('is killed once it has hung for minutes', async () => {
    const claude = await leftBehind();
    changeRecord({ startedAt: Date.now() - HOUR });
    const next = run(patient());
    await eventually(() => assert.equal(claude.starts().length, 2));
    claude.release();
    await next;
    assert.deepEqual(claude.events(), ['start', 'start', 'end']);
  });

  it('is not mistaken for another process that has since got its id', async () => {
    const claude = await leftBehind();
    claude.release();
    await eventually(() => assert.deepEqual(claude.events(), ['start', 'end']));
    const other = startProgram(process.execPath, ['-e', 'process.stdin.resume()'], { detached: true });
    changeRecord({ pid: other.child.pid, startedAt: Date.now() - HOUR });
    assert.equal((await run(patient())).code, 0);
    other.child.stdin.end();
    assert.equal(await other.code, 0);
  });

  it("waits for another computer's, which it cannot see, and never signals that id here", async () => {
    const claude = await leftBehind();
    changeRecord({ host: 'other' });
    await assert.rejects(run(AbortSignal.timeout(300)), { code: 'timeout' });
    changeRecord({ startedAt: Date.now() - HOUR });
    const next = run(patient());
    await eventually(() => assert.equal(claude.starts().length, 2));
    claude.release();
    await next;
    await eventually(() => assert.deepEqual(claude.events(), ['start', 'start', 'end', 'end']));
  });

  it('names a program that cannot be started', () => {
    const missing = { executable: join(sandbox.home, 'missing'), args: ['x'] };
    return assert.rejects(runApart(missing, '', { name: 'It', folder: folder(), signal: patient() }), {
      code: 'not-installed',
    });
  });
});
