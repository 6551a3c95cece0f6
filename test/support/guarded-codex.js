/** The real Codex with a reserve, against a stand-in for OpenAI that counts its requests. */
import assert from 'node:assert/strict';
import { cli, running } from './cli.js';
import { afterTest } from './hooks.js';
import { modelReply, setUp, trustHooks, usage, USAGE } from './real-codex.js';
import { eventually } from './wait.js';

export const RESPONSES = '/other/responses';
const TOOL = { type: 'function_call', name: 'nothing', arguments: '{}', call_id: 'c' };
/** Several times as long as a guard takes to look again. */
export const A_WHILE = 6000;

export const holds = () => running('guard codex request');

export async function withReserve({ used = 50, trusts = true, terms = ['10'] } = {}) {
  const { backend, replies, env, authFile } = await setUp({ otherProvider: true, sendsAccount: true });
  const run = (...args) => cli(args, { env });
  const resetsAt = Math.round(Date.now() / 1000) + 3600;
  const setUsed = (percent, reset_at = resetsAt) => {
    const rate_limit = usage(percent, 18_000);
    Object.assign(rate_limit.primary_window, { reset_at });
    replies['/api/codex/usage'] = { json: { ...USAGE, rate_limit } };
  };
  setUsed(used);
  await run('connect', 'codex', '--yes');
  const { stdout: said } = await run('reserve', 'codex', ...terms, '--yes');
  // A read that a hook has started outlives the hook.
  afterTest(() => eventually(async () => assert.deepEqual(await running('cli.cjs'), []), 40_000));

  const trust = () => trustHooks(env);
  if (trusts) await trust();

  const count = () => backend.to(RESPONSES).length;
  /** Starts a task of four requests. `during` runs before the stand-in answers each. */
  function startTask(codex, during = () => undefined, { requests = 4 } = {}) {
    const before = count();
    const made = () => count() - before;
    replies[RESPONSES] = async () => (await during(made()), modelReply(...(made() < requests ? [TOOL] : [])));
    return { made, done: codex.turn().then(made) };
  }
  /** After the second request the figure is at the reserve, and has been read. */
  const fallsAtTheSecond = (reset) => async (made) => {
    if (made !== 2) return;
    setUsed(91, reset?.());
    await run('--refresh', '--provider', 'codex');
  };
  async function heldTask(codex, reset) {
    const task = startTask(codex, fallsAtTheSecond(reset));
    await eventually(async () => assert.deepEqual([task.made(), (await holds()).length], [2, 1]), 40_000);
    return task;
  }
  return { backend, replies, env, authFile, run, said, setUsed, trust, startTask, heldTask };
}
