/** `quota-glance projects` and the tab with many recorded requests, all of them in the present week. */
import { spawnSync } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { mkdirSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { accountKeyOf } from '../src/store/keys.ts';
import { NEVER_ASKED } from '../src/store/sources.ts';
import { spooled, spoolNameOf } from '../src/store/spool.ts';
import { Store } from '../src/store/store.ts';
import { startEditor } from '../test/editor/workbench.js';
import { ACCOUNTS, seedAccounts } from '../test/simulator/accounts.js';
import { storeRequests } from '../test/simulator/requests.js';
import { DAY, request, seededRandom } from '../test/support/data.js';
import { createSandbox, filesUnder } from '../test/support/sandbox.js';
import { sleep } from '../test/support/wait.js';
import { median, ratio, result, round, spread } from './statistics.js';
import { CLI, cliIn } from './tools.js';

const COUNT = 100_000;
const RUNS = 7;
const PROFILE = 'claude.feed';
const accountKey = accountKeyOf('claude', null);

/** Twelve projects, with 20 requests to a task and ten tasks to a conversation. */
function* requestsOf(count, now) {
  const random = seededRandom(1);
  const upTo = (most) => Math.floor(random() * most);
  let root, conversation, task;
  for (let n = 0; n < count; n++) {
    if (n % 200 === 0) [root, conversation] = [`/home/dev/code/project-${upTo(12)}`, randomUUID()];
    if (n % 20 === 0) task = randomUUID();
    const tokens = { input: upTo(500), output: upTo(3000), cacheRead: upTo(200_000), cacheWrite: upTo(9000) };
    const fields = { accountKey, conversation, task, tokens, tookMs: upTo(30_000), costUsd: random() };
    yield request(Math.floor(now - 3 * DAY * (1 - n / count)), root, {
      ...fields,
      model: `model-${upTo(3)}`,
    });
  }
}

function recorded(count) {
  const sandbox = createSandbox();
  const store = new Store(sandbox.store);
  cliIn(sandbox, 'connect', 'claude', '--yes');
  cliIn(sandbox, 'projects', 'on', 'claude', '--yes');
  seedAccounts(sandbox.store, Date.now(), [
    { ...ACCOUNTS.find(({ provider }) => provider === 'claude'), source: 'feed' },
  ]);
  store.sources.write(PROFILE, { ...NEVER_ASKED, seen: [accountKey] });
  storeRequests(store, PROFILE, requestsOf(count, Date.now()));
  return { sandbox, store, count, times: [], megabytes: [] };
}

function query({ sandbox, count, times, megabytes }) {
  const meter = sandbox.write(
    'meter.cjs',
    "process.on('exit', () => console.error(process.resourceUsage().maxRSS));",
  );
  const start = performance.now();
  const { stdout, stderr } = spawnSync(process.execPath, ['-r', meter, CLI, 'projects', '--json'], {
    env: sandbox.env,
  });
  times.push(performance.now() - start);
  megabytes.push(Number(stderr) / 1000);
  const counted = JSON.parse(stdout).projects.reduce((sum, { requests }) => sum + requests, 0);
  if (counted !== count) throw new Error(`${counted} of ${count} requests were counted.`);
}

/** From a request's line in the spool to its row in the tab, for which the window adds up the week anew. */
async function timeTab({ sandbox, store }) {
  const editor = await startEditor(sandbox, { settings: { 'quotaGlance.antigravity.source': 'off' } });
  try {
    const window = await editor.open();
    await window.expectStatus(/Claude Code/);
    await window.run('Quota: Show Panel');
    const tree = await window.tree();
    const { spoolFolder } = store.recordings;
    mkdirSync(spoolFolder, { recursive: true });
    const times = [];
    for (let run = 0; run < RUNS; run++) {
      // A window rests between two sums.
      await sleep(25_000);
      const shown = tree.waitForFunction((name) => document.body.textContent.includes(name), `new-${run}`);
      const start = performance.now();
      const line = spooled({ at: Date.now(), root: `/new-${run}`, isOnKey: false });
      writeFileSync(join(spoolFolder, spoolNameOf(PROFILE, Date.now(), 'bench')), line);
      await shown;
      times.push(performance.now() - start);
    }
    return times;
  } finally {
    await editor.stop();
  }
}

export async function measureProjects() {
  const [some, many] = [recorded(COUNT), recorded(10 * COUNT)];
  const bytes = filesUnder(some.store.recordings.chunkFolder).reduce(
    (sum, file) => sum + statSync(file).size,
    0,
  );
  for (let run = 0; run < RUNS; run++) for (const each of [some, many]) query(each);
  const tab = await timeTab(some);
  for (const { sandbox } of [some, many]) sandbox.remove();
  const [less, more] = [some, many].map(({ megabytes }) => median(megabytes));
  const timed = (what, times) => result(what, `${spread(times)} ms`, 'under 500 ms', median(times) < 500);
  return [
    result('The store, for 100,000 requests', `${round(bytes / 1e6)} MB`, 'under 30 MB', bytes < 30e6),
    timed('projects, with 100,000 requests in the week', some.times),
    timed('From one more request to the tab', tab),
    ratio('projects, with ten times the requests', many.times, { of: some.times, name: 'that', budget: 10 }),
    result('Its peak memory', `${round(more)} MB against ${round(less)}`, 'no more', more <= less),
  ];
}
