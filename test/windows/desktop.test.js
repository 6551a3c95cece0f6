/** What differs for an editor on Windows. A copy of Node under the editor's name stands for its binary. */
import assert from 'node:assert/strict';
import { copyFileSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { commandIn, InstalledCommand } from '../../src/install/command.ts';
import { runtimeOf, shortcomingOf } from '../../src/install/recognise.ts';
import { Store } from '../../src/store/store.ts';
import { settingsIn, textOf } from '../support/claude.js';
import { bundleFolder, cli, runProgram } from '../support/cli.js';
import { afterTest, sandbox } from '../support/hooks.js';
import { connectCodex } from '../support/reserve.js';

function copyOfNode(path) {
  copyFileSync(process.execPath, sandbox.write(path, ''));
  return join(sandbox.home, path);
}

describe('the command that an editor installs on Windows', () => {
  function install() {
    const { path } = commandIn(join(sandbox.home, 'bin'));
    const command = new InstalledCommand(
      new Store(sandbox.store),
      bundleFolder,
      copyOfNode('Editor/Code.exe'),
    );
    command.install(path);
    return { path, command, run: (args) => runProgram(`"${path}" ${args}`, [], { shell: true }) };
  }

  it('runs on an installed Node where there is one, and can be found by Git Bash', () => {
    const node = copyOfNode('nodejs/node.exe');
    process.env.PATH += `;${dirname(node)}`;
    const { path, command } = install();
    const twin = join(dirname(path), 'quota-glance');
    assert.deepEqual([runtimeOf(path), readFileSync(twin, 'utf8').startsWith('#!/bin/sh\n')], [node, true]);
    command.remove(path);
    assert.ok(!existsSync(twin));
  });

  it("otherwise says what will not work, and takes no 0 for success that is not the program's own", async () => {
    const { path, run } = install();
    assert.match(shortcomingOf(runtimeOf(path), 'command').text, /cannot ask questions/);
    const codes = [(await run('--version')).code, (await run('--nonsense')).code];
    // An update of the editor ends the binary so.
    writeFileSync(join(sandbox.store, 'cli', 'cli.cjs'), 'process.reallyExit(0);');
    assert.deepEqual([...codes, (await run('wait')).code], [0, 2, 1]);
  });
});

describe("Codex's hooks on Windows", () => {
  it('keep the text that release 0.3.0 gave them, which the user has trusted', async () => {
    const { hooksFile, run } = await connectCodex();
    await run('reserve', 'codex', '10', '--yes');
    const trusted = textOf(hooksFile).replace(
      /"& ('.*') (\w+) ; exit 0"/g,
      '"powershell -NoProfile -Command \\"& $1\\" $2"',
    );
    assert.notEqual(trusted, textOf(hooksFile));
    writeFileSync(hooksFile, trusted);
    assert.match((await run('reserve', 'codex', '20', '--yes')).stdout, /20% reserve, not yet confirmed/);
    assert.equal(textOf(hooksFile), trusted);
  });
});

// The registry is thrown away only under Wine.
if (existsSync('Z:\\proc')) {
  describe("Claude Code's policy in the registry", () => {
    for (const hive of ['HKLM', 'HKCU']) {
      it(`is read in ${hive}`, async () => {
        const key = `${hive}\\SOFTWARE\\Policies\\ClaudeCode`;
        await runProgram('reg', ['add', key, '/v', 'Settings', '/d', '{"disableSideloadFlags": true}', '/f']);
        afterTest(() => runProgram('reg', ['delete', key, '/f']));
        await cli(['connect', 'claude', '--yes']);
        assert.deepEqual(Object.keys(settingsIn(join(sandbox.home, '.claude', 'settings.json'))), [
          'statusLine',
        ]);
        assert.match(
          (await cli(['reserve', 'claude', '10', '--yes'])).stderr,
          new RegExp(`disableSideloadFlags in ${hive}`),
        );
      });
    }
  });
}
