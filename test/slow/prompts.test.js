/** The docs' recipes for `--line`, in the real tmux, bash and zsh. */
import assert from 'node:assert/strict';
import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { root } from '../../scripts/run.js';
import { shellQuoted } from '../../src/install/launcher.ts';
import { summaryOf } from '../simulator/replies.js';
import { simulate } from '../support/antigravity.js';
import { bundleFolder, cli, runProgram } from '../support/cli.js';
import { afterTest, sandbox } from '../support/hooks.js';
import { openTerminal } from '../support/terminal.js';

const docs = readFileSync(join(root, 'docs', 'cli.md'), 'utf8');
const recipeFor = (file) => docs.split(`# ~/${file}\n`)[1].split('```')[0];

/** Stores a group of this name, and returns an environment that has the command. */
async function withGroup(name) {
  const summary = summaryOf();
  summary.response.groups = [{ ...summary.response.groups[0], displayName: name }];
  await simulate({ summary });
  await cli([]);
  const command = [process.execPath, join(bundleFolder, 'cli.cjs')].map(shellQuoted).join(' ');
  const path = sandbox.write('bin/quota-glance', `#!/bin/sh\nexec ${command} "$@"\n`, 0o755);
  return { PATH: `${dirname(path)}:${process.env.PATH}`, LANG: 'C.UTF-8' };
}

if (process.platform !== 'win32') {
  describe('--line stays text', () => {
    const [NAME, SHOWN] = ['#S `>a` $(>b) \\u %n #[bold]', /♯S ‘>a‘ ＄\(>b\) ∖u ％n ♯\[bold\] 9%/];

    it('in tmux', async () => {
      const env = await withGroup(NAME);
      const tmux = ['tmux', '-u', '-S', join(sandbox.folder, 'tmux')];
      afterTest(() => runProgram(tmux[0], [...tmux.slice(1), 'kill-server'], { env }));
      const settings = sandbox.write('.tmux.conf', recipeFor('.tmux.conf'));
      await openTerminal([...tmux, '-f', settings, 'new', '-s', 'work', 'cat'], { env }).shows(SHOWN);
    });

    const shells = {
      'bash, by the recipe': ['bash', '.bashrc', recipeFor('.bashrc')],
      'bash, where the line is expanded again': ['bash', '.bashrc', 'PS1="$(quota-glance --line) "'],
      'zsh, by the recipe': ['zsh', '.zshrc', `setopt prompt_subst\n${recipeFor('.zshrc')}`],
    };
    for (const [name, [shell, file, content]] of Object.entries(shells))
      it(`in ${name}`, async () => {
        const env = await withGroup(NAME);
        sandbox.write(file, content);
        await openTerminal([shell, '-i'], { env }).shows(SHOWN);
        assert.deepEqual(
          ['a', 'b'].filter((made) => existsSync(join(sandbox.home, made))),
          [],
        );
      });
  });
}
