/** An editor whose own Node will not last, as an AppImage's. A link to this Node in such a place stands for it. */
import assert from 'node:assert/strict';
import { copyFileSync, linkSync, mkdirSync, renameSync, rmSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { forbidMods, settingsIn } from '../support/claude.js';
import { bundleFolder, cli, cliAccounts, runProgram } from '../support/cli.js';
import { sandbox } from '../support/hooks.js';
import { connectCodex } from '../support/reserve.js';

const PLACES = { 'an AppImage': '.mount_CursorAbc123', 'a translocated app': 'T/AppTranslocation/1A2B/d' };

function editorIn(place) {
  const binary = join(sandbox.folder, place, 'editor');
  mkdirSync(dirname(binary), { recursive: true });
  try {
    linkSync(process.execPath, binary);
  } catch {
    copyFileSync(process.execPath, binary);
  }
  return {
    mount: dirname(binary),
    run: (args, env) => runProgram(binary, [join(bundleFolder, 'cli.cjs'), ...args], { env }),
  };
}

if (process.platform !== 'win32') {
  describe("a launcher's Node", () => {
    /** Runs the hook for a prompt where no Node is on PATH, as under a tool that brings none. */
    const isRefused = async ({ commandFor }) =>
      (
        await runProgram(commandFor('UserPromptSubmit'), [], { shell: true, env: { PATH: '/nowhere' } })
      ).stdout.includes('"block"');

    for (const [editor, place] of Object.entries(PLACES)) {
      it(`is an installed one in place of ${editor}'s, so that the reserve outlasts the editor`, async () => {
        const [codex, { mount, run }] = [await connectCodex(95), editorIn(place)];
        sandbox.write('old/node', '#!/bin/sh\necho\n', 0o755);
        sandbox.write('shims/node', `#!/bin/sh\nexec "${process.execPath}" "$@"\n`, 0o755);
        const PATH = ['old', 'shims'].map((name) => join(sandbox.home, name)).join(':');
        const { stdout, stderr } = await run(['reserve', 'codex', '10', '--yes'], { PATH });
        assert.doesNotMatch(stdout + stderr, /only while/);
        for (const folder of [mount, join(sandbox.home, 'shims')]) rmSync(folder, { recursive: true });
        assert.ok(await isRefused(codex));
      });

      it(`is ${editor}'s where there is no other, which the question and the state both say`, async () => {
        const [codex, { mount, run }] = [await connectCodex(95), editorIn(place)];
        const { stdout, stderr } = await run(['reserve', 'codex', '10', '--yes']);
        for (const text of [stderr, stdout]) assert.match(text, /only while the editor is open/);
        assert.ok(await isRefused(codex));
        rmSync(mount, { recursive: true });
        assert.ok(!(await isRefused(codex)));
        assert.match((await cliAccounts(['--provider', 'codex']))[0].reserve.cause, /editor is gone/);
      });
    }

    it("is not run from an AppImage's folder that has since been put there by other means", async () => {
      const [codex, { mount, run }] = [await connectCodex(95), editorIn(PLACES['an AppImage'])];
      await run(['reserve', 'codex', '10', '--yes']);
      renameSync(mount, `${mount}-elsewhere`);
      symlinkSync(`${mount}-elsewhere`, mount);
      assert.ok(!(await isRefused(codex)));
    });

    it("runs without the user's NODE_OPTIONS, which their own status line still gets", async () => {
      const file = sandbox.write(
        '.claude/settings.json',
        '{"statusLine":{"type":"command","command":"echo $NODE_OPTIONS"}}',
      );
      forbidMods(sandbox);
      await cli(['connect', 'claude', '--yes']);
      const env = { NODE_OPTIONS: '--require ./missing.js' };
      const { stdout, stderr } = await runProgram(settingsIn(file).statusLine.command, [], {
        shell: true,
        env,
      });
      assert.deepEqual([stdout, stderr], ['--require ./missing.js\n', '']);
    });
  });
}
