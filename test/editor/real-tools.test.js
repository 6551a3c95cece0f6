/** The packaged extension in the real editor, with the real Claude Code and Codex, from Connect to Uninstall. */
import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { installClaude } from '../hosts/claude.js';
import { modelReply } from '../hosts/claude-protocol.js';
import { textOf } from '../support/claude.js';
import { runProgram } from '../support/cli.js';
import { sandbox } from '../support/hooks.js';
import { describeOnLoopbackOnly } from '../support/loopback-only.js';
import { converse, modules, setUp, trustHooks } from '../support/real-codex.js';
import { serve } from '../support/servers.js';
import { eventually } from '../support/wait.js';
import { editorForTest, leaveScreenshot } from './fixture.js';

const OWN_HOOKS = { hooks: { Stop: [{ hooks: [{ type: 'command', command: 'true' }] }] } };

// Only Linux can be left with nothing but loopback.
if (process.platform === 'linux') {
  const claude = installClaude();

  describeOnLoopbackOnly(import.meta.url, 'the real tools in the editor', function () {
    this.timeout(400_000);

    it("give their figures, put each reserve in force, and are left as they were by the editor's Uninstall", async function () {
      const { env } = await setUp({ otherProvider: true });
      const anthropic = await serve(({ path }) =>
        path === '/v1/messages' ? modelReply(['Hello'], { fiveHours: 0.2, week: 0.45 }) : undefined,
      );
      const askClaude = () =>
        runProgram(claude, ['-p', 'Hi'], {
          env: {
            ANTHROPIC_BASE_URL: anthropic.origin,
            CLAUDE_CODE_OAUTH_TOKEN: 'made-up',
            CLAUDE_CODE_DISABLE_NONESSENTIAL_TRAFFIC: '1',
          },
        });
      const files = [
        sandbox.write('.claude/settings.json', '{\n\t"model": "opus"\n}\n'),
        sandbox.write('.codex/hooks.json', JSON.stringify(OWN_HOOKS, null, 4)),
      ];
      const tools = () =>
        files.map((file) => [
          textOf(file),
          readdirSync(dirname(file)).filter((name) => name.includes('.json.')),
        ]);
      const before = tools();

      const editor = await editorForTest(this.test, {
        env,
        settings: {
          'quotaGlance.antigravity.source': 'off',
          'quotaGlance.codex.path': join(modules, '.bin', 'codex'),
        },
      });
      const window = await editor.open();
      await window.expectStatus(/^Quota$/);
      await window.run('Quota: Login');
      await window.pick('Codex');
      await window.expectStatus(/Codex 63%/);
      await window.run('Quota: Login');
      await window.pick('Claude Code');
      await window.press('Connect');
      await window.toast('figures arrive');
      await askClaude();
      await window.expectStatus(/Claude Code 55%/);

      for (const [tool, percent] of [
        ['Codex', '15'],
        ['Claude Code', '10'],
      ]) {
        await window.run('Quota: Keep a Reserve');
        await window.pick(tool);
        await window.pick('Keep Some of Every Limit');
        await window.type('Keep a Reserve', percent);
        await window.pick('Stop at the Reserve');
        await window.press('Keep a Reserve');
        await window.toast(`${percent}%`);
      }
      await window.run('Notifications: Clear All Notifications');
      const tree = await window.showSidebar();
      await tree.getByText(/Your 15% reserve is not in force.*trust/).waitFor();
      await tree.getByText('Keeping 10% of each limit: not yet confirmed').waitFor();
      await leaveScreenshot({ title: 'reserves that are not yet in force' }, window.page);

      await askClaude();
      await tree.getByText('Keeping 10% of each limit: in force.').waitFor();
      await trustHooks(env);
      await (await converse(env)).turn();
      await tree.getByText('Keeping 15% of each limit: in force').waitFor();
      await (await window.tooltip()).getByText('Keeping 10% of each limit: in force').waitFor();
      await leaveScreenshot({ title: 'reserves in force' }, window.page);

      // A search would replace the list after it is first drawn, and a menu of the replaced list never closes.
      await window.run('Extensions: Focus on Extensions View');
      await window.page
        .locator('.extension-list-item', { hasText: 'Quota Glance' })
        .click({ button: 'right' });
      await window.chooseInMenu(/^Uninstall$/);
      await eventually(() => assert.match(textOf(`${editor.extensionsFolder}/.obsolete`), /quota-glance/));
      // The editor runs an extension's uninstall step when it next starts.
      await editor.restart();
      await editor.open();
      await eventually(() => assert.deepEqual(tools(), before), 60_000);
      assert.equal((await askClaude()).stdout, 'Hello\n');
    });
  });
}
