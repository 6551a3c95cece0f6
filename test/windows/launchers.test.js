import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join, win32 } from 'node:path';
import { writeLauncher } from '../../src/install/launcher.ts';
import { filesIn } from '../../src/platform/files.ts';
import '../integration/cli-launcher.test.js';
import { bundleFolder, runProgram } from '../support/cli.js';
import { sample } from '../support/data.js';
import { sandbox } from '../support/hooks.js';
import { user } from '../support/user.js';
import { openWindow } from '../support/window.js';
import { becomeUser } from './user-folder.js';

function statusLineInput() {
  const quota = { 'gemini-weekly': { remaining_fraction: 0.42, reset_in_seconds: 3600 } };
  return JSON.stringify({ ...sample('cli-statusline'), quota });
}

/**
 * agy splits its command at spaces. Wine has neither PowerShell nor working short names, so where the command
 * goes through PowerShell, this does what that would: it joins the words and takes off their escapes.
 */
function launcherRunBy(command) {
  const [program, ...args] = command.split(' ');
  if (program !== 'powershell') {
    assert.deepEqual(args, []);
    return win32.normalize(program);
  }
  const script = args.slice(args.indexOf('-Command') + 1).join(' ');
  assert.doesNotMatch(script, /(?<!`)[ ()]/);
  return win32.normalize(script.replace(/`(.)/g, '$1'));
}

describe("agy's status line on Windows", () => {
  // By the file's text, since Wine's cmd expands a variable's value a second time, which Windows' own does not.
  it("escapes a percent sign in the editor's path", () => {
    const path = join(sandbox.store, 'feeds', 'quota-glance-feed-agy.cmd');
    const use = { kind: 'statusLine', feed: 'agy', profile: 'agy', earlierCommand: null };
    writeLauncher({ path, storeFolder: sandbox.store, runtime: 'C:\\100%\\Code.exe', use }, bundleFolder);
    assert.match(
      readFileSync(path, 'utf8'),
      /set "runtime=C:\\100%%\\Code.exe"[^]*"%runtime%" "%bundle%" feed agy/,
    );
  });

  for (const name of ['plain', 'Ann Lee', 'José', '张三 (work)']) {
    it(`runs with no quote, split at spaces, for a user named ${name}`, async () => {
      const { home, env, store } = becomeUser(name);
      const window = openWindow({ folder: store });
      const { id } = await window.logIn('antigravity', user(), 'feed');
      const settings = readFileSync(join(home, '.gemini', 'antigravity-cli', 'settings.json'), 'utf8');
      const { type, command } = JSON.parse(settings).statusLine;
      assert.equal(type, 'command');
      assert.doesNotMatch(command, /["']/);

      const { stdout, code } = await runProgram(`"${launcherRunBy(command)}"`, [], {
        env,
        input: statusLineInput(),
        shell: true,
      });
      assert.deepEqual([code, /\b42%/.test(stdout)], [0, true], `${command} printed ${stdout}`);
      const [account] = window.monitor.reader.entries().filter(({ stored }) => stored);
      assert.equal(account.stored.reading.groups[0].limits[0].remainingPercent, 42);

      await window.logOut(id);
      assert.deepEqual(filesIn(join(store, 'feeds')), []);
    });
  }
});
