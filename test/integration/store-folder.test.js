import assert from 'node:assert/strict';
import { mkdirSync, readdirSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { percents } from '../support/antigravity.js';
import { cliAccounts, feedClaude } from '../support/cli.js';
import { HOUR } from '../support/data.js';
import { sandbox } from '../support/hooks.js';

describe('a store that is named where no shell expands it', () => {
  const project = () => join(sandbox.folder, 'project');
  beforeEach(() => void mkdirSync(project()));

  const names = ['~/qg', '$HOME/qg', '${HOME}/qg', '%USERPROFILE%/qg'];
  for (const env of [
    ...names.map((name) => ({ QUOTA_GLANCE_HOME: name })),
    ...(process.platform === 'linux' ? [{ QUOTA_GLANCE_HOME: '', XDG_DATA_HOME: '~/qg' }] : []),
  ]) {
    it(`is in the home folder with ${JSON.stringify(env)}`, async () => {
      await feedClaude(10, Date.now() + HOUR, { env, cwd: project() });
      assert.deepEqual([readdirSync(project()), readdirSync(sandbox.home)], [[], ['qg']]);
    });
  }

  for (const isAtHome of [true, false]) {
    it(`${isAtHome ? 'takes over' : 'takes nothing from'} a folder named ~ in ${isAtHome ? 'the home folder' : 'a project'}`, async () => {
      await feedClaude(10, Date.now() + HOUR);
      const cwd = isAtHome ? sandbox.home : project();
      mkdirSync(join(cwd, '~'));
      renameSync(sandbox.store, join(cwd, '~', 'qg'));
      const [account] = await cliAccounts(['--provider', 'claude'], {
        env: { QUOTA_GLANCE_HOME: '~/qg' },
        cwd,
      });
      assert.deepEqual(percents(account), isAtHome ? [90] : []);
    });
  }
});
