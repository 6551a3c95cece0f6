/** Here Codex's recorder is a batch file that runs our program. */
import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { projectsOfWorkspace } from '../../src/projects/workspace.ts';
import { sandbox } from '../support/hooks.js';
import { countsByProject, folderAt } from '../support/projects.js';
import { countsOf, recordedCodex } from '../support/recorded-codex.js';

describe("Codex's recorder on Windows", () => {
  // A path with a space is run through PowerShell, which Wine lacks.
  beforeEach(() => (process.env.QUOTA_GLANCE_HOME = sandbox.store = join(sandbox.home, 'store')));

  it('names the main checkout from a subfolder and a worktree, and is gone once it is off', async () => {
    const codex = await recordedCodex();
    const name = "it's $api & 100%";
    const api = folderAt(name);
    // As Git for Windows writes them, which Wine lacks too.
    sandbox.write(`${name}/.git/worktrees/fix/commondir`, '../..\n');
    sandbox.write('fix/.git', `gitdir: ${api.replaceAll('\\', '/')}/.git/worktrees/fix\n`);
    for (const cwd of [folderAt(name, 'src'), folderAt('fix')])
      assert.deepEqual(await codex.request(cwd), { stdout: '', stderr: '', code: 0 });
    const { projects } = await codex.json();
    assert.deepEqual(countsByProject(projects), { [name]: countsOf(2) });
    assert.ok(projectsOfWorkspace([folderAt('fix').toLowerCase()])(projects[0].root.toUpperCase()));

    await codex.run('projects', 'off', 'codex', '--yes');
    assert.deepEqual([codex.hooksFile, join(sandbox.store, 'recorders')].filter(existsSync), []);
  });
});
