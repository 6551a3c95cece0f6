/** Prints the times between the real Codex's requests, bare and recorded. It is run where only loopback can be reached. */
import { cli } from '../test/support/cli.js';
import { mochaHooks } from '../test/support/hooks.js';
import { meteredCodex } from '../test/support/metered.js';
import { projectsJson, repositoryAt } from '../test/support/projects.js';
import { trustHooks } from '../test/support/real-codex.js';

const ROUNDS = 7;
const REQUESTS = 30;
/** Codex answers a call of a tool that it does not have with its next request, at once. */
const callOf = (id) => ({ type: 'function_call', name: 'nothing', arguments: '{}', call_id: `call-${id}` });

async function gapsIn({ isRecorded }) {
  const times = [];
  const codex = await meteredCodex(() =>
    times.push(performance.now()) < REQUESTS ? [callOf(times.length)] : undefined,
  );
  const { env } = codex;
  await cli(['connect', 'codex', '--yes'], { env });
  if (isRecorded) await cli(['projects', 'on', 'codex', '--yes'], { env });
  await trustHooks(env);
  await codex.work(repositoryAt('api'));
  const [project] = (await projectsJson([], { env })).projects;
  if (times.length !== REQUESTS || project?.requests !== (isRecorded ? REQUESTS : undefined))
    throw new Error(`${times.length} requests were served, and ${project?.requests} recorded.`);
  return times.slice(1).map((time, index) => time - times[index]);
}

const gaps = { bare: [], recorded: [] };
for (let round = 0; round < ROUNDS; round++)
  for (const [name, all] of Object.entries(gaps)) {
    mochaHooks.beforeEach();
    all.push(...(await gapsIn({ isRecorded: name === 'recorded' }).finally(mochaHooks.afterEach)));
  }
console.log(JSON.stringify(gaps));
