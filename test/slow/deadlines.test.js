import assert from 'node:assert/strict';
import { EOL } from 'node:os';
import { percents, simulate } from '../support/antigravity.js';
import { cli, cliAccounts } from '../support/cli.js';
import { sandbox } from '../support/hooks.js';

describe('the shipped deadlines', () => {
  it('end a read of a server that never answers', async () => {
    await simulate({ replies: { GetUserStatus: 'hang' } });
    assert.equal((await cliAccounts())[0].problem.code, 'timeout');
  });

  it('fall back to the figures by model when the very first summary never comes', async () => {
    await simulate({ replies: { RetrieveUserQuotaSummary: 'hang' } });
    const [account] = await cliAccounts();
    assert.deepEqual([account.problem, percents(account)], [null, [63]]);
  });

  it("end a feed whose user's own command never does", async () => {
    const command = 'echo mine; sleep 12';
    sandbox.write(
      'App Data/quota-glance/feeds/claude.json',
      JSON.stringify({ version: 1, settingsFile: '', created: false, previous: { command } }),
    );
    assert.deepEqual(await cli(['feed', 'claude'], { input: '{}', timeout: 11_000 }), {
      stdout: `mine${EOL}`,
      stderr: '',
      code: 0,
    });
  });
});
