import assert from 'node:assert/strict';
import { readdirSync, renameSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { panelOf } from '../../src/view/panel.ts';
import { percents, simulate } from '../support/antigravity.js';
import { forbidMods, loadMod, measure, settingsIn, statusInput, textOf } from '../support/claude.js';
import { age, cli, cliAccounts, editorSets, runProgram } from '../support/cli.js';
import { HOUR, MINUTE, scene } from '../support/data.js';
import { sandbox } from '../support/hooks.js';
import { user } from '../support/user.js';
import { openWindow } from '../support/window.js';

const SETTINGS = '.claude/settings.json';
const MINE = '{\n  "statusLine": { "type": "command", "command": "echo mine" }\n}\n';

const inStore = (...path) => join(sandbox.store, ...path);
const deleting =
  (...path) =>
  () =>
    rmSync(inStore(...path), { recursive: true });
const panelIn = ({ monitor }) => panelOf(scene(monitor.accounts()), () => []);

async function connected() {
  editorSets({ 'antigravity.source': 'off' });
  const file = sandbox.write(SETTINGS, MINE);
  assert.equal((await cli(['connect', 'claude', '--yes'])).code, 0);
  return file;
}

/** What is done to a working set-up, the code that it gets, and what Doctor says. */
const BREAKS = {
  'the mod': {
    'the entry is switched away': [(file) => writeFileSync(file, '{}'), 'disconnected', /has lost/],
    'the settings are deleted': [(file) => rmSync(file), 'disconnected', /has lost/],
    'they get a comment': [
      (file) => writeFileSync(file, `// a\n${textOf(file)}`),
      'bad-file',
      /line 1 has a comment/,
    ],
    'they are cut short': [
      (file) => writeFileSync(file, textOf(file).slice(0, -4)),
      'bad-file',
      /closing bracket/,
    ],
    'the mod is deleted': [deleting('quota-glance-mod'), 'disconnected', /plugin\.json is missing/],
    'its script is deleted': [
      deleting('quota-glance-mod', 'hooks', 'register.js'),
      'disconnected',
      /register\.js is missing/,
    ],
  },
  'the status line': {
    'the entry is switched away': [(file) => writeFileSync(file, MINE), 'disconnected', /has lost/],
    'the launcher is deleted': [deleting('feeds'), 'disconnected', /feed-claude\.\w+ is missing/],
    'its entry point is deleted': [
      deleting('feeds', 'quota-glance.cjs'),
      'disconnected',
      /glance\.cjs is missing/,
    ],
    'its program is deleted': [deleting('program'), 'disconnected', /cli\.cjs is missing/],
  },
};

for (const [route, breaks] of Object.entries(BREAKS)) {
  describe(`a broken link of ${route}`, () => {
    beforeEach(() => void (route === 'the status line' && forbidMods(sandbox)));

    for (const [name, [harm, code, words]] of Object.entries(breaks)) {
      it(`is named, and fails Doctor and wait, when ${name}`, async () => {
        const file = await connected();
        await cli(['feed', 'claude'], { input: statusInput(5) });
        age(MINUTE);
        assert.equal((await cli(['doctor'])).code, 0);
        harm(file);

        const [account] = await cliAccounts();
        assert.deepEqual(
          [account.problem.code, account.stale, account.groups[0].verdict],
          [code, true, 'unknown'],
        );
        const [doctor, waiting] = await Promise.all([cli(['doctor']), cli(['wait'])]);
        assert.match(doctor.stdout, words);
        assert.doesNotMatch(doctor.stdout, /Waiting|Working/);
        assert.deepEqual([doctor.code, waiting.code], [1, 1]);
        if (code !== 'disconnected') return;
        await cli(['connect', 'claude', '--yes']);
        assert.equal((await cliAccounts())[0].problem, null);
      });
    }

    it('is undone by what the settings hold, once the store is deleted', async () => {
      const file = await connected();
      rmSync(sandbox.store, { recursive: true });
      const { code, stdout } = await cli(['disconnect', 'claude', '--yes']);
      assert.deepEqual([code, textOf(file), readdirSync(dirname(file))], [0, MINE, ['settings.json']]);
      assert.match(stdout, /^Disconnected/);
      assert.match((await cli(['disconnect', 'claude', '--yes'])).stdout, /not connected/);
    });
  });
}

describe('a tool that reports by itself', () => {
  it('is not connected, and not awaited, until it is connected or set up by hand', async () => {
    const problem = async () => (await cliAccounts(['--provider', 'claude']))[0].problem;
    assert.match((await problem()).message, /not connected.*quota-glance connect claude/);
    sandbox.write(SETTINGS, '{"statusLine":{"command":"quota-glance feed claude"}}');
    assert.equal((await problem()).code, 'waiting');
  });

  it('offers no remedy while nothing is wrong', async () => {
    const window = openWindow({ settings: { 'antigravity.source': 'off' } });
    await window.logIn('claude', user());
    await window.settle();
    const { title, buttons } = panelIn(window).empty;
    assert.deepEqual([title, buttons], ['Waiting for the first figures', []]);
  });

  it('counts as connected for as long as an open conversation goes on reporting', async () => {
    const file = await connected();
    const report = await loadMod(file);
    writeFileSync(file, '{}');
    utimesSync(file, 1, 1);
    await report(measure(92));
    assert.deepEqual(
      (await cliAccounts()).map((each) => [percents(each), each.problem]),
      [[[8], null]],
    );
    age(HOUR);
    assert.equal((await cliAccounts())[0].problem.code, 'disconnected');
  });

  it('says so on its row even while another source keeps the figures fresh', async () => {
    await simulate();
    const file = sandbox.write('.gemini/antigravity-cli/settings.json', '{}');
    await cli(['connect', 'agy', '--yes']);
    const quota = { 'gemini-5h': { remaining_fraction: 0.63 } };
    await cli(['feed', 'agy'], { input: JSON.stringify({ email: 'simulated@example.com', quota }) });
    age(HOUR);
    writeFileSync(file, '{}');
    const window = openWindow();
    assert.deepEqual(
      (await window.settle()).map(({ stale, problem }) => [stale, problem]),
      [[false, null]],
    );
    const [notice] = panelIn(window).rows[0].children;
    assert.deepEqual(
      [/^agy has lost Quota Glance’s entry/.test(notice.label), notice.action.label],
      [true, 'Connect Again'],
    );
  });

  it('is found to report to another store', async () => {
    await connected();
    await cli(['connect', 'claude', '--yes'], { env: { QUOTA_GLANCE_HOME: join(sandbox.home, 'other') } });
    assert.match((await cliAccounts())[0].problem.message, /another Quota Glance, in ~.other/);
  });

  it('has Doctor find that the inbox cannot be written, or that the launcher has no Node', async () => {
    forbidMods(sandbox);
    await connected();
    writeFileSync(inStore('inbox'), '');
    assert.match((await cli(['doctor'])).stdout, /Store: .*not writable/);
    const launcher = inStore(
      'feeds',
      readdirSync(inStore('feeds')).find((name) => name.includes('-feed-')),
    );
    writeFileSync(
      launcher,
      textOf(launcher).replace(/(?<=^node=|^set "runtime=).*?(?="?\r?$)/m, '/gone/node'),
    );
    assert.match((await cli(['doctor'], { env: { PATH: sandbox.home } })).stdout, /\/gone\/node is gone/);
  });

  if (process.platform !== 'win32') {
    it('keeps the user’s own status line running when our program is deleted', async () => {
      forbidMods(sandbox);
      const { command } = settingsIn(await connected()).statusLine;
      renameSync(inStore('program'), inStore('elsewhere'));
      assert.deepEqual(await runProgram('/bin/sh', ['-c', command]), {
        stdout: 'mine\n',
        stderr: '',
        code: 0,
      });
    });
  }
});

describe('Doctor', () => {
  it('says what a plan without a key needs', async () => {
    for (const flags of [[], ['--replies']]) {
      const { code, stdout } = await cli(['doctor', '--provider', 'zai', ...flags]);
      assert.deepEqual([code, /Z\.ai\n.*Set QUOTA_GLANCE_KEY_ZAI/.test(stdout)], [1, true]);
    }
  });
});
