import assert from 'node:assert/strict';
import { basename } from 'node:path';
import { ancestorStartedAt, listCommand, listedRows } from '../../src/platform/processes/ancestors.ts';
import { startProgram } from '../support/cli.js';
import { sleep } from '../support/wait.js';

if (process.platform !== 'win32')
  describe("a process's ancestors", () => {
    it('are listed by the real ps, as macOS is asked, with a start that is never too early', async () => {
      const before = Date.now();
      const { child } = startProgram('/bin/sleep', ['30']);
      await sleep(2100);
      const { parent, name, startedAt } = (await listedRows(listCommand('darwin')))(child.pid);
      assert.deepEqual([parent, basename(name)], [process.pid, 'sleep']);
      assert.ok(startedAt >= before - 20 && startedAt <= Date.now() - 1000);
    });

    it('are searched by name, and started before it', async () => {
      assert.ok((await ancestorStartedAt(/./)) < performance.timeOrigin + 1000);
      assert.equal(await ancestorStartedAt(/^no such name$/), null);
    });
  });
