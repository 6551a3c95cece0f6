/** The oldest Claude Code that can keep a reserve. It loads no plugin that names an event or a call which it lacks. */
import assert from 'node:assert/strict';
import { FIRST_WITH_MODS } from '../../src/providers/claude/version.ts';
import { installClaude } from '../hosts/claude.js';
import { cli, runProgram } from '../support/cli.js';
import { FALLING, guarded } from '../support/guarded-claude.js';
import { describeOnLoopbackOnly } from '../support/loopback-only.js';

if (process.platform === 'linux') {
  const program = installClaude('claude-oldest');

  describeOnLoopbackOnly(import.meta.url, 'a reserve in the oldest Claude Code', function () {
    this.timeout(120_000);

    it('stops the plan, and lets a key go', async () => {
      assert.ok((await runProgram(program, ['--version'])).stdout.startsWith(`${FIRST_WITH_MODS} `));
      const { print } = await guarded(program, ['10']);
      const withKey = { env: { CLAUDE_CODE_OAUTH_TOKEN: undefined, ANTHROPIC_API_KEY: 'sk-ant-made-up' } };
      const runs = [await print(FALLING), await print(FALLING), await print(FALLING, withKey)];
      assert.deepEqual(
        runs.map(({ requests }) => requests),
        [2, 0, 4],
      );
    });

    it('asks in its terminal, waits, and finishes the task after a lift', async () => {
      const { openClaude, play } = await guarded(program, ['10']);
      const terminal = await openClaude();
      const made = play(FALLING);
      await terminal.submit('First');
      await terminal.choose(2);
      await terminal.shows(/Waiting until/);
      assert.equal(made(), 2);
      await cli(['reserve', 'claude', 'lift']);
      await terminal.shows(/● Done/);
      assert.equal(made(), 4);
    });
  });
}
