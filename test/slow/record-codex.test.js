/** The recorder in the real Codex, by what a stand-in for OpenAI has served. */
import assert from 'node:assert/strict';
import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { cli, writeSignIn } from '../support/cli.js';
import { sandbox } from '../support/hooks.js';
import { describeOnLoopbackOnly } from '../support/loopback-only.js';
import { ANSWER, meteredCodex, PROMPT, SERVER_ERROR } from '../support/metered.js';
import {
  countsByProject,
  folderAt,
  ODD_NAME,
  projectsJson,
  recordsText,
  repositoryAt,
  worktreeOf,
} from '../support/projects.js';
import { converse, trustHooks } from '../support/real-codex.js';
import { eventually } from '../support/wait.js';

const KEY_SIGN_IN = JSON.stringify({ auth_mode: 'apikey', OPENAI_API_KEY: 'made-up-key' });

const collaboration = (name, input) => ({
  type: 'function_call',
  namespace: 'collaboration',
  name,
  arguments: JSON.stringify(input),
  call_id: name,
});

/** A prompt that says so starts a subagent and waits for it, or fails. */
function answer({ input }) {
  const calls = input.flatMap(({ type, name }) => (type === 'function_call' ? name : []));
  const last = JSON.stringify(input.at(-1));
  if (last.includes('Fail')) return 400;
  if (last.includes('Delegate'))
    return [collaboration('spawn_agent', { task_name: 'look', message: 'Look around', fork_turns: 'none' })];
  return calls.at(-1) === 'spawn_agent' ? [collaboration('wait_agent', {})] : undefined;
}

async function connected() {
  const codex = await meteredCodex(answer);
  const run = async (...args) => (await cli(args, { env: codex.env })).stdout;
  await run('connect', 'codex', '--yes');
  return Object.assign(codex, { run, json: (...args) => projectsJson(args, { env: codex.env }) });
}

async function recorded() {
  const codex = await connected();
  await codex.run('projects', 'on', 'codex', '--yes');
  await trustHooks(codex.env);
  return codex;
}

describeOnLoopbackOnly(import.meta.url, 'the recorder in the real Codex', function () {
  this.timeout(240_000);

  it('counts each answered request once, and keeps nothing that was said', async () => {
    const codex = await recorded();
    const [api, odd, plain] = [repositoryAt('api'), repositoryAt(ODD_NAME), folderAt('notes')];
    await Promise.all([
      codex.work(api, { cwd: folderAt('api', 'src') }),
      codex.work(api, { cwd: worktreeOf(api, 'fix') }),
      codex.work(odd, { prompt: `Delegate. ${PROMPT}` }),
    ]);
    await codex.work(api, { cwd: plain, args: ['--cd', api] });
    const [, session] = /session id: (\S+)/.exec((await codex.work(plain)).stderr);
    await codex.work(plain, { args: ['resume', session] });
    await codex.work(plain, { args: ['fork', session] });
    assert.match((await codex.work(plain, { prompt: 'Fail' })).stderr, new RegExp(SERVER_ERROR));
    const open = await converse(codex.env, { cwd: plain, config: codex.configFor(plain) });
    await open.turn(PROMPT);
    await open.ask(
      'thread/compact/start',
      { threadId: open.threadId },
      ({ method }) => method === 'turn/completed',
    );

    const { projects, onApiKey, accounts } = await codex.json();
    assert.deepEqual([countsByProject(projects), onApiKey], [codex.served, []]);
    assert.deepEqual(
      ['api', ODD_NAME, 'notes'].map((name) => codex.served[name].requests),
      [3, 4, 5],
    );
    const [{ usedPercentOfWeek, elsewherePercentOfWeek, recording }] = accounts;
    assert.deepEqual([usedPercentOfWeek, elsewherePercentOfWeek, recording[0].state], [32, 20, 'recording']);
    const tasks = (await codex.json('--by', 'task')).projects.filter(({ root }) => root === odd);
    assert.deepEqual(
      tasks.map(({ requests }) => requests),
      [4],
    );
    assert.doesNotMatch(sandbox.storedText(), /A secret/);
    assert.doesNotMatch(recordsText(), /@/);
    assert.ok(![odd, sandbox.home].some((folder) => existsSync(join(folder, 'ran'))));
  });

  it('records nothing until its hook is trusted, and leaves the trust in a reserve’s hooks as it is', async () => {
    const codex = await connected();
    const api = repositoryAt('api');
    await codex.run('reserve', 'codex', '10', '--yes');
    await trustHooks(codex.env);
    assert.match(
      await codex.run('projects', 'on', 'codex', '--yes'),
      /not being recorded.*trust ours under PostModelRequest/,
    );
    await codex.work(api);
    assert.deepEqual((await codex.json()).projects, []);
    assert.match(await codex.run('reserve'), /10% reserve, in force/);

    await trustHooks(codex.env);
    await codex.work(api);
    assert.equal((await codex.json()).projects[0].requests, 1);
    await codex.run('projects', 'off', 'codex', '--yes');
    await codex.work(api);
    assert.equal((await codex.json()).projects[0].requests, 1);
    assert.match(await codex.run('reserve'), /10% reserve, in force/);
  });

  it('keeps use on an API key apart from the plan’s', async () => {
    const codex = await recorded();
    const [api, keyed] = [repositoryAt('api'), repositoryAt('keyed')];
    await codex.work(api);
    await codex.work(keyed, { env: { CODEX_API_KEY: 'made-up-key' } });
    await codex.json();
    writeSignIn(codex.authFile, KEY_SIGN_IN);
    await codex.work(keyed);
    const { projects, onApiKey } = await codex.json();
    assert.deepEqual([projects, onApiKey].map(countsByProject), [
      { api: codex.served.api },
      { keyed: codex.served.keyed },
    ]);
    assert.doesNotMatch(sandbox.storedText(), /made-up-key/);
  });

  it('does so where the key was signed in only between two commands of ours', async () => {
    const codex = await recorded();
    const [keyed, plan] = [repositoryAt('keyed'), readFileSync(codex.authFile)];
    writeSignIn(codex.authFile, KEY_SIGN_IN);
    await codex.work(keyed);
    await eventually(() => assert.match(sandbox.storedText(), /"isOnKey":true,"former"/), 60_000);
    writeSignIn(codex.authFile, plan);
    const { projects, onApiKey } = await codex.json();
    assert.deepEqual([projects, onApiKey].map(countsByProject), [{}, codex.served]);
  });

  it('says that its hook is not trusted, also where an API key leaves no figure to read', async () => {
    const codex = await connected();
    writeSignIn(codex.authFile, KEY_SIGN_IN);
    assert.match(await codex.run('projects', 'on', 'codex', '--yes'), /not being recorded.*trust ours/);
  });

  it('lets every request go when it cannot write, or its script is gone', async () => {
    const codex = await recorded();
    const api = repositoryAt('api');
    rmSync(join(sandbox.store, 'spool'), { recursive: true, force: true });
    writeFileSync(join(sandbox.store, 'spool'), '');
    const blocked = await codex.work(api);
    rmSync(sandbox.store, { recursive: true });
    for (const { stdout, stderr, code } of [blocked, await codex.work(api)]) {
      assert.deepEqual([stdout, code], [`${ANSWER}\n`, 0]);
      assert.match(stderr, /hook: PostModelRequest Completed/);
    }
    assert.ok(!existsSync(sandbox.store));
  });
});
