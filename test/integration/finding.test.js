import assert from 'node:assert/strict';
import { join } from 'node:path';
import { findClaude } from '../../src/providers/claude/usage/locate.ts';
import { findCodex } from '../../src/providers/codex/locate.ts';
import { findCopilot } from '../../src/providers/copilot/program/locate.ts';
import { percents } from '../support/antigravity.js';
import { catalogueWith } from '../support/catalogue.js';
import { cli, cliAccounts, startCliInTerminal } from '../support/cli.js';
import { sandbox } from '../support/hooks.js';
import { emptyProgram, installCommand } from '../support/programs.js';
import { user } from '../support/user.js';
import { eventually } from '../support/wait.js';
import { openWindow } from '../support/window.js';

const FINDERS = {
  codex: (machine) =>
    findCodex({ codexPath: '', codexExtensionFolder: null, workspaceFolders: [] }, null, machine),
  claude: (machine) => findClaude(catalogueWith().surroundings, null, machine),
  copilot: (machine) => findCopilot([], null, machine),
};
const find = (command, platform, path = '') => FINDERS[command]({ platform, arch: 'x64', path });

describe("a program that is not on the editor's PATH", () => {
  beforeEach(() => (process.env.PATH = join(sandbox.home, 'empty')));

  // In the sandbox, the folder above HOME stands for the system's root.
  for (const [command, platform, file] of [
    ['codex', 'darwin', '../Applications/ChatGPT.app/Contents/Resources/codex'],
    ['codex', 'darwin', 'Applications/ChatGPT.app/Contents/Resources/codex'],
    ['codex', 'darwin', '../Applications/Codex.app/Contents/Resources/codex-cli/bin/codex'],
    ['codex', 'darwin', '../opt/homebrew/bin/codex'],
    ['codex', 'linux', '.local/bin/codex'],
    ['codex', 'win32', 'AppData/Local/OpenAI/Codex/bin/1f3a/codex.exe'],
    ['codex', 'win32', 'AppData/Roaming/npm/codex.cmd'],
    ['claude', 'linux', '.local/bin/claude'],
    ['claude', 'darwin', '.claude/local/claude'],
    ['claude', 'win32', '.local/bin/claude.exe'],
    ['copilot', 'linux', '../usr/local/bin/copilot'],
    ['copilot', 'linux', '.local/share/gh/copilot/copilot'],
    ['copilot', 'darwin', 'Library/pnpm/copilot'],
    ['copilot', 'win32', 'AppData/Local/Microsoft/WinGet/Links/copilot.exe'],
  ]) {
    it(`is found at ${file} on ${platform}`, () => {
      assert.equal(find(command, platform), undefined);
      const program = emptyProgram(file);
      assert.equal(find(command, platform), program);
    });
  }

  it("is the newest Node version's, and gives way to one on PATH", () => {
    const [, newest] = ['v9.1.0', 'v22.2.0'].map((each) =>
      emptyProgram(`.nvm/versions/node/${each}/bin/codex`),
    );
    assert.equal(find('codex', 'linux'), newest);
    const onPath = emptyProgram('tools/codex');
    assert.equal(find('codex', 'linux', join(sandbox.home, 'tools')), onPath);
  });

  it("is the one in Anthropic's extension, or behind npm's Windows shim", () => {
    const bundled = emptyProgram('ext/resources/native-binary/claude');
    const { surroundings } = catalogueWith({}, { extensionFolder: () => join(sandbox.home, 'ext') });
    assert.equal(findClaude(surroundings, null, { platform: 'linux', arch: 'x64', path: '' }), bundled);
    const npm = 'AppData/Roaming/npm';
    emptyProgram(`${npm}/claude.cmd`);
    const real = emptyProgram(
      `${npm}/node_modules/@anthropic-ai/claude-code/node_modules/@anthropic-ai/claude-code-win32-x64/claude.exe`,
    );
    assert.equal(find('claude', 'win32'), real);
  });

  it('can be pointed at, and is then read by the CLI too and not asked for again', async () => {
    sandbox.write('codex-script.json', '{}');
    const window = openWindow({ settings: { 'antigravity.source': 'off' } });
    await window.logIn(
      'codex',
      user({ answers: [`"${installCommand('odd place/agent', 'fake-codex.js')}"`] }),
    );
    await window.logIn('codex', user());
    const env = { PATH: process.env.PATH };
    assert.deepEqual((await cliAccounts(['--provider', 'codex'], { env })).map(percents), [[63]]);
  });

  for (const [provider, source] of [['codex'], ['copilot', 'program'], ['claude', 'claude-usage']]) {
    it(`is not connected as ${provider} by a file that is missing or in the workspace`, async () => {
      const window = openWindow({ surroundings: { workspaceFolders: [join(sandbox.home, 'repo')] } });
      for (const file of [join(sandbox.home, 'nothing'), emptyProgram('repo/agent')])
        await assert.rejects(window.logIn(provider, user({ answers: [file] }), source), { code: 'bad-file' });
      await assert.rejects(window.logIn(provider, user(), source), { code: 'not-installed' });
      assert.deepEqual(window.store.connections.list(), []);
    });
  }

  it("names the path setting, if that is another machine's", async () => {
    const window = openWindow({ settings: { 'antigravity.source': 'off' } });
    await window.logIn('codex', user({ answers: [emptyProgram('tools/codex')] }));
    window.store.connections.save('codex.app-server', {});
    window.configure({ 'codex.path': '/no such/codex' });
    assert.match((await window.settle())[0].problem.message, /not the full path of a program: .*no such/);
  });

  if (process.platform !== 'win32') {
    it('is asked for in a terminal, and never under --yes', async () => {
      sandbox.write('codex-script.json', '{}');
      installCommand('odd place/agent', 'fake-codex.js');
      const unasked = await cli(['connect', 'codex', '--yes']);
      assert.deepEqual([unasked.code, /was not found/.test(unasked.stderr)], [1, true]);

      const run = startCliInTerminal(['connect', 'codex']);
      for (const [question, answer] of [
        [/Go ahead/, 'y'],
        [/Its path/, '~/odd place/agent'],
      ]) {
        await eventually(() => assert.match(run.stdout, question));
        run.child.stdin.write(`${answer}\n`);
      }
      assert.equal(await run.code, 0);
      assert.match(run.stdout, /63%/);
    });
  }
});
