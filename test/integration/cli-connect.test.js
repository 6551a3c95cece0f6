import assert from 'node:assert/strict';
import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { Store } from '../../src/store/store.ts';
import { percents } from '../support/antigravity.js';
import { cli, cliAccounts, editorSets, fakeCodex, startCliInTerminal } from '../support/cli.js';
import { sandbox } from '../support/hooks.js';
import { emptyProgram, installCommand } from '../support/programs.js';
import { eventually } from '../support/wait.js';

const MINE = '{\n  "model": "mine"\n}\n';
const TOOLS = { claude: '.claude/settings.json', agy: '.gemini/antigravity-cli/settings.json' };

const textOf = (file) => readFileSync(file, 'utf8');
const connected = () => new Store(sandbox.store).connections.list().map(({ provider }) => provider);

describe('connect and disconnect', () => {
  for (const [name, path] of Object.entries(TOOLS)) {
    it(`show the change to the settings of ${name}, make it, and undo it exactly`, async () => {
      const file = sandbox.write(path, MINE);
      const { code, stdout, stderr } = await cli(['connect', name, '--yes']);
      assert.deepEqual([code, connected().length, JSON.parse(textOf(file)).model], [0, 1, 'mine']);
      assert.match(stdout, /^Connected/);
      const added = textOf(file)
        .split('\n')
        .find((line) => line.includes('quota-glance'));
      assert.ok(stderr.includes(`+ ${added.replace(/,$/, '')}`) && !stderr.includes('mine'), stderr);

      assert.equal((await cli(['disconnect', name, '-y'])).code, 0);
      assert.deepEqual([textOf(file), connected()], [MINE, []]);
      assert.match((await cli(['disconnect', name, '-y'])).stdout, /is not connected/);
    });
  }

  for (const name of Object.keys(TOOLS))
    it(`do not call ${name} connected while it is not installed`, async () => {
      for (let round = 0; round < 2; round++) {
        const { code, stdout } = await cli(['connect', name, '--yes']);
        assert.deepEqual([code, connected().length], [0, 1]);
        assert.match(stdout, /^The settings are ready\. .* was not found here/);
      }
      assert.doesNotMatch((await cli(['doctor'])).stdout, /Waiting|Start it/);
      const env = { PATH: dirname(emptyProgram(`bin/${name}`)) };
      assert.match((await cli(['connect', name, '--yes'], { env })).stdout, /^Connected/);
    });

  it('change nothing without a terminal or --yes, even if "y" is piped in', async () => {
    const file = sandbox.write(TOOLS.claude, MINE);
    for (const name of ['claude', 'codex']) {
      const { code, stderr } = await cli(['connect', name], { input: 'y\n' });
      assert.deepEqual([code, textOf(file), existsSync(sandbox.store)], [2, MINE, false]);
      assert.match(stderr, /no terminal.*--yes/);
    }
    await cli(['connect', 'claude', '--yes']);
    assert.deepEqual([(await cli(['disconnect', 'claude'])).code, connected()], [2, ['claude']]);
  });

  it('print no key that the settings hold', async () => {
    sandbox.write(
      TOOLS.claude,
      '{"env":{"ANTHROPIC_API_KEY":"sk-ant-made-up-0123456789","OTHER":"hunter2"}}',
    );
    const { code, stdout, stderr } = await cli(['connect', 'claude', '--yes']);
    assert.equal(code, 0);
    assert.doesNotMatch(stdout + stderr, /made-up|hunter2/);
  });

  it('leave a broken settings file alone, and say so', async () => {
    const file = sandbox.write(TOOLS.claude, '{ "model": ');
    const { code, stderr } = await cli(['connect', 'claude', '--yes']);
    assert.deepEqual([code, textOf(file), connected(), stderr.includes(file)], [1, '{ "model": ', [], true]);
  });

  it('say what they take', async () => {
    for (const [args, pattern] of [
      [[], /takes one of: agy, codex, claude, claude-usage, copilot/],
      [['nope'], /Choose one of agy, /],
      [['cluade'], /Did you mean claude\?/],
      [['openrouter'], /QUOTA_GLANCE_KEY_OPENROUTER/],
    ]) {
      const { code, stderr } = await cli(['connect', ...args, '--yes']);
      assert.equal(code, 2);
      assert.match(stderr, pattern);
    }
  });

  it('are suggested for a tool that is installed, until it is connected', async () => {
    const PATH = dirname(installCommand('bin/copilot', 'fake-codex.js'));
    sandbox.write('codex-script.json', JSON.stringify({ complaint: 'not now' }));
    const run = (...args) => cli(args, { env: { PATH } });
    assert.match((await run()).stderr, /^Found here.*\n {2}Copilot {2}quota-glance connect copilot\n\n/m);
    assert.deepEqual([(await run('connect', 'copilot', '--yes')).code, connected()], [0, ['copilot']]);
    assert.equal((await run()).stderr, '');
    assert.deepEqual([(await run('disconnect', 'copilot', '--yes')).code, connected()], [0, []]);
  });

  it('say when an editor has turned the source off', async () => {
    editorSets({ 'antigravity.source': 'off' });
    assert.match(
      (await cli(['connect', 'antigravity', '--yes'])).stderr,
      /agy is set up, but nothing is read/,
    );
  });

  it('follow CLAUDE_CONFIG_DIR, and never take another profile for it', async () => {
    const [work, play] = ['work', 'play'].map((name) => sandbox.write(`${name}/settings.json`, MINE));
    const inProfile = (name, command) =>
      cli([command, 'claude', '--yes'], { env: { CLAUDE_CONFIG_DIR: join(sandbox.home, name) } });
    for (const name of ['work', 'play']) await inProfile(name, 'connect');
    assert.equal((await inProfile('play', 'disconnect')).code, 0);
    const again = await inProfile('play', 'disconnect');
    assert.deepEqual(
      [textOf(play), textOf(work) === MINE, connected(), again.code],
      [MINE, false, ['claude'], 1],
    );
    assert.match(again.stderr, /work/);
  });

  // Windows starts no script without a shell, and has no `script`.
  if (process.platform !== 'win32') {
    async function answer(args, question, keys) {
      const running = startCliInTerminal(args);
      await eventually(() => assert.match(running.stdout, question));
      running.child.stdin.end(keys);
      return running.code;
    }

    it('ask on a terminal, after showing the change, and take only yes for yes', async () => {
      const file = sandbox.write(TOOLS.agy, MINE);
      const question = /^\+ .*"command"[^]*\[y\/N\]/m;
      for (const keys of ['\r', 'no\r', '\u0003', '\u0004'])
        assert.deepEqual([await answer(['connect', 'agy'], question, keys), textOf(file)], [1, MINE]);
      assert.deepEqual(
        [await answer(['connect', 'agy'], question, 'Y\r'), connected()],
        [0, ['antigravity']],
      );
    });

    it('ask which profile is meant when this shell’s is not connected', async () => {
      const [work, play] = ['work', 'play'].map((name) => sandbox.write(`${name}/settings.json`, MINE));
      for (const file of [work, play])
        await cli(['connect', 'claude', '--yes'], { env: { CLAUDE_CONFIG_DIR: dirname(file) } });
      const running = startCliInTerminal(['disconnect', 'claude']);
      const [, number] = await eventually(() => /(\d)\. .*play[^]*Which one\?/.exec(running.stdout).slice());
      running.child.stdin.write(`${number}\r`);
      await eventually(() => assert.match(running.stdout, /\[y\/N\]/));
      running.child.stdin.end('y\r');
      assert.deepEqual([await running.code, textOf(play), textOf(work) === MINE], [0, MINE, false]);
    });

    it('ask for another profile’s folder, until it is one', async () => {
      const work = sandbox.write('work/settings.json', MINE);
      await cli(['connect', 'claude', '--yes']);
      const running = startCliInTerminal(['connect', 'claude']);
      for (const [question, keys] of [
        [/2\. Another[^]*Which one/, '2'],
        [/CLAUDE_CONFIG_DIR names[^]*> /, '~/nowhere'],
        [/folder that exists[^]*> /, '~/work'],
        [/\[y\/N\]/, 'y'],
      ]) {
        await eventually(() => assert.match(running.stdout, question));
        running.child.stdin.write(`${keys}\r`);
      }
      assert.deepEqual([await running.code, textOf(work).includes('quota-glance')], [0, true]);
    });

    it('connect Codex and show its figures, and forget them again', async () => {
      const missing = await cli(['connect', 'codex', '--yes'], { env: { PATH: sandbox.home } });
      assert.deepEqual([missing.code, connected()], [1, []]);
      const codex = fakeCodex('bin/codex');
      const env = { PATH: `${join(sandbox.home, 'bin')}:${sandbox.env.PATH}` };
      assert.match((await cli(['connect', 'codex', '--yes'], { env })).stdout, /^Connected to Codex[^]*63%/);
      assert.deepEqual([(await cliAccounts()).map(percents), codex.environments().length], [[[63]], 1]);
      await cli(['disconnect', 'codex', '--yes']);
      assert.deepEqual([connected(), sandbox.storedText().includes('a@example.com')], [[], false]);
    });
  }
});
