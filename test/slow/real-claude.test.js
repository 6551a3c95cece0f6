import assert from 'node:assert/strict';
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { converse, installClaude } from '../hosts/claude.js';
import { percents } from '../support/antigravity.js';
import { modFolderIn, textOf } from '../support/claude.js';
import { cli, cliAccounts } from '../support/cli.js';
import { sandbox } from '../support/hooks.js';
import { user } from '../support/user.js';
import { eventually } from '../support/wait.js';
import { openWindow } from '../support/window.js';

const QUIET = { code: 0, stdout: 'Hello\n', stderr: '', turnMs: [] };
const stored = () => cliAccounts(['--provider', 'claude']);

// Only Linux can be left with nothing but loopback.
if (process.platform === 'linux') {
  const program = installClaude();
  const print = (used, env) => converse(sandbox, { program, args: ['-p', 'Hi'], turns: [used], env });

  async function connect() {
    const file = sandbox.write('.claude/settings.json', '{}');
    const window = openWindow({ settings: { 'antigravity.source': 'off' } });
    await window.logIn('claude', user());
    return { file, window };
  }

  describe('the real Claude Code, with a loopback backend', function () {
    this.timeout(120_000);

    it('finds that the mod is valid, hears no prompt and starts no program', async () => {
      const args = ['plugin', 'validate', modFolderIn((await connect()).file)];
      const { code, stdout } = await converse(sandbox, { program, args, turns: [] });
      assert.equal(code, 0, stdout);
      assert.match(
        stdout,
        /hooks: session\.start, session\.measure, turn\.step\n.*calls: \$\.env\.get \(via profileOf\), \$\.fs\.exists \(via nextPath\), \$\.fs\.write \(via report\), \$\.session\.usage \([^)]*\)\n/,
      );
    });

    it('leaves both windows of each `claude -p` for the CLI, with no editor open and nothing on PATH', async () => {
      await connect();
      assert.deepEqual(await print([0.235, 0.61]), QUIET);
      assert.deepEqual((await stored()).map(percents), [[39, 76.5]]);
      await print([0.01, 0.02]);
      assert.deepEqual((await stored()).map(percents), [[98, 99]]);
      assert.doesNotMatch(sandbox.storedText(), /made-up|"usd"|"tokens"/);
    });

    it('keeps a window current through the turns of a conversation, driven as its panel is', async () => {
      const { window } = await connect();
      await window.settle();
      const turns = [0.1, 0.1, 0.2, 0.3].map((used) => [used, 0.5]);
      assert.equal((await converse(sandbox, { program, turns })).turnMs.length, 4);
      await eventually(() => assert.deepEqual(window.accounts().map(percents), [[50, 70]]));
    });

    it('measures a turn that leaves the limits where they were', async () => {
      await connect();
      const { lastAskedAt } = await converse(sandbox, {
        program,
        turns: [
          [0.1, 0.5],
          [0.1, 0.5],
        ],
      });
      assert.ok(Date.parse((await stored())[0].readAt) >= lastAskedAt);
    });

    it('keeps two profiles apart', async () => {
      const { window } = await connect();
      const work = join(sandbox.home, 'work profile');
      mkdirSync(work);
      await window.logIn('claude', user({ answers: [/Another/, work] }));
      await print([0.1, 0.2]);
      await print([0.8, 0.9], { CLAUDE_CONFIG_DIR: work });
      assert.deepEqual(
        new Map((await stored()).map((each) => [each.account, percents(each)])),
        new Map([
          [null, [80, 90]],
          ['~/work profile', [10, 20]],
        ]),
      );
    });

    it('answers as usual when the inbox cannot be written, or the store is gone', async () => {
      await connect();
      writeFileSync(join(sandbox.store, 'inbox'), '');
      assert.deepEqual(await print([0.1, 0.2]), QUIET);
      rmSync(sandbox.store, { recursive: true });
      assert.deepEqual(await print([0.1, 0.2]), QUIET);
    });

    for (const [cause, spoil] of Object.entries({
      disableAllHooks: (text) => JSON.stringify({ ...JSON.parse(text), disableAllHooks: true }),
      'a comment': (text) => `// mine\n${text}`,
      'a comma after the last item': (text) => text.replace(/\}\s*$/, ',}'),
      'not saved as UTF-8': (text) => Buffer.from(text, 'utf16le'),
    })) {
      it(`is silent where Doctor says "${cause}"`, async () => {
        const { file } = await connect();
        writeFileSync(file, spoil(textOf(file)));
        await print([0.1, 0.2]);
        assert.deepEqual(
          (await stored()).map(({ readAt, problem }) => [readAt, problem.code]),
          [[null, 'bad-file']],
        );
        assert.ok((await cli(['doctor'])).stdout.includes(cause));
      });
    }

    it('still loads the plugins of an exported variable', async () => {
      sandbox.write('mine/.claude-plugin/plugin.json', '{"name":"mine"}');
      const env = { CLAUDE_CODE_PLUGIN_DIRS: join(sandbox.home, 'mine') };
      await cli(['connect', 'claude', '--yes'], { env });
      const args = ['-p', 'Hi', '--verbose', '--output-format', 'stream-json'];
      const { stdout } = await converse(sandbox, { program, args, turns: [[0.1, 0.2]], env });
      const { plugins } = stdout
        .trim()
        .split('\n')
        .map((line) => JSON.parse(line))
        .find(({ subtype }) => subtype === 'init');
      const names = plugins.map(({ name }) => name);
      assert.ok(names.includes('mine') && names.includes('quota-glance'), names.join());
    });
  });
}
