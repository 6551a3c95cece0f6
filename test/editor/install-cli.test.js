import assert from 'node:assert/strict';
import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { simulate } from '../support/antigravity.js';
import { runProgram } from '../support/cli.js';
import { sandbox } from '../support/hooks.js';
import { eventually } from '../support/wait.js';
import { editorForTest } from './fixture.js';

describe('Install Command-Line Tool', () => {
  it('gives a command that needs no Node, keeps it current, and takes it away again', async function () {
    await simulate();
    const window = await (await editorForTest(this.test)).open();
    await window.expectStatus(/Gemini/);
    const path = join(sandbox.home, '.local', 'bin', 'quota-glance');
    await window.run('Quota: Install Command-Line Tool');
    await window.pick(path);
    await window.toast(/Installed\. .*To remove it, delete .*quota-glance/);
    const env = { PATH: sandbox.home, QUOTA_GLANCE_HOME: undefined };
    assert.match((await runProgram(path, ['--line'], { env })).stdout, /^Gemini 9%/);

    const copy = join(sandbox.store, 'cli', 'cli.cjs');
    writeFileSync(copy, 'from before an update');
    await window.reload();
    await eventually(async () =>
      assert.match((await runProgram(path, ['--line'], { env })).stdout, /^Gemini/),
    );

    await window.run('Quota: Install Command-Line Tool');
    await window.pick('Remove');
    await window.toast('Removed');
    assert.deepEqual([existsSync(path), existsSync(copy)], [false, false]);
  });
});
