import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { root } from '../../scripts/run.js';
import { runProgram } from '../support/cli.js';
import { sandbox } from '../support/hooks.js';
import { countsByProject, ODD_NAME, repositoryAt, worktreeOf } from '../support/projects.js';
import { countsOf, hookInput, recordedCodex } from '../support/recorded-codex.js';

if (process.platform !== 'win32') {
  describe("Codex's recorder script", () => {
    it('passes ShellCheck', () => {
      assert.equal(
        execFileSync('shellcheck', [join(root, 'src/providers/codex/recorder/hook.sh')], {
          encoding: 'utf8',
        }),
        '',
      );
    });

    it('records the same under bash and zsh as sh, which macOS can make of them', async () => {
      const codex = await recordedCodex();
      const cwd = worktreeOf(repositoryAt(ODD_NAME), 'fix');
      const script = join(sandbox.store, 'recorders', 'quota-glance-recorder-codex.sh');
      for (const shell of ['bash', 'zsh'])
        assert.deepEqual(await runProgram(shell, [script], { argv0: 'sh', cwd, input: hookInput(cwd) }), {
          stdout: '',
          stderr: '',
          code: 0,
        });
      assert.deepEqual(countsByProject((await codex.json()).projects), { [ODD_NAME]: countsOf(2) });
    });
  });
}
