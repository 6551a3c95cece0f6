/** The packaged extension in the real editor, while the real Claude Code and Codex work in two repositories. */
import assert from 'node:assert/strict';
import { installClaude } from '../hosts/claude.js';
import { cli } from '../support/cli.js';
import { describeOnLoopbackOnly } from '../support/loopback-only.js';
import { meteredClaude, meteredCodex } from '../support/metered.js';
import { countsByProject, projectsJson, repositoryAt, worktreeOf } from '../support/projects.js';
import { trustHooks } from '../support/real-codex.js';
import { eventually } from '../support/wait.js';
import { editorForTest, leaveScreenshot } from './fixture.js';

const WEB = '<img src=x> $(web) 网站';

const thousandsOf = ({ tokens }) =>
  `${(Object.values(tokens).reduce((sum, count) => sum + count) / 1000).toFixed(1)}K`;

/** Each row of the tab that has a share, as its cells read. */
async function sharesIn(tree, provider) {
  const rows = await tree.locator(`.share[data-id^="spending:${provider}."]`).all();
  return Promise.all(rows.map((row) => row.locator('.label, .figure, .countdown').allTextContents()));
}

// Only Linux can be left with nothing but loopback.
if (process.platform === 'linux') {
  const program = installClaude();

  describeOnLoopbackOnly(import.meta.url, 'use by project in the editor', function () {
    this.timeout(300_000);

    it('shows two repositories as two projects, with the requests and tokens that were served', async function () {
      const [claude, codex] = [await meteredClaude(program), await meteredCodex()];
      const [api, web] = [repositoryAt('api'), repositoryAt(WEB)];
      const fix = worktreeOf(api, 'fix');
      for (const tool of ['claude', 'codex']) await cli(['connect', tool, '--yes'], { env: codex.env });
      await claude.work(api);
      claude.served = {};

      const editor = await editorForTest(this.test, {
        env: codex.env,
        settings: { 'quotaGlance.antigravity.source': 'off' },
      });
      const window = await editor.open({ query: `?folder=${fix}`, viewport: { width: 1280, height: 1100 } });
      await window.expectStatus(/\d%/);
      await window.run('Quota: Show Panel');
      await (await window.tree()).locator('[data-id^="codex."][data-id$="#record"] button').click();
      await window.press('Record');
      await window.toast(/Codex.*not being recorded.*trust/);
      await trustHooks(codex.env);
      await window.run('Quota: Record Use by Project');
      await window.pick('Claude Code');
      await window.press('Record');
      await window.toast(/Claude Code.*not yet confirmed/);
      await window.run('Notifications: Clear All Notifications');
      // The change was shown in a tab of its own, and a tab that was hidden is a new frame.
      const tree = await window.tree();

      for (const tool of [claude, codex])
        for (const [root, cwd] of [
          [api, api],
          [web, web],
          [api, api],
          [web, web],
          [api, fix],
        ])
          await tool.work(root, { cwd });
      // This also has Codex's figure read, for which the window would wait a minute.
      const { projects } = await projectsJson([], { env: codex.env });
      for (const [provider, { served }, elsewhere] of [
        ['claude', claude, 21],
        ['codex', codex, 20],
      ]) {
        assert.deepEqual(countsByProject(projects.filter((row) => row.provider === provider)), served);
        await eventually(async () =>
          assert.deepEqual(await sharesIn(tree, provider), [
            ['api', 'about 3%', thousandsOf(served.api)],
            [WEB, 'about 2%', thousandsOf(served[WEB])],
            ['Elsewhere or not recorded', `about ${elsewhere}%`, ''],
          ]),
        );
      }
      const project = tree.locator('.share[data-id^="spending:codex."]').first();
      assert.equal(
        await project.getAttribute('title'),
        `${api}\nabout 3% of the week\n3 requests · 7.3K tokens`,
      );
      await project.click();
      await tree.locator('.share', { hasText: 'gpt-' }).waitFor();
      await leaveScreenshot({ title: 'where it went' }, window.page);

      const tooltip = await window.tooltip();
      await eventually(async () => {
        const text = await tooltip.textContent();
        assert.equal(text.match(/This workspace: about 3% of the week\./g)?.length, 2, text);
        assert.match(text, /Last task \(.*api\): .*About 7\d more like it would fit before the week resets/);
      });
      await leaveScreenshot({ title: 'this workspace in the tooltip' }, window.page);

      await window.run('Quota: Where It Went');
      await window.pick('Codex');
      assert.match(
        await window.row('网站').textContent(),
        /^<img src=x> \$.?\(web\) 网站about 2% of the week/,
      );
      await leaveScreenshot({ title: 'where it went as a list' }, window.page);
      await window.page.keyboard.press('Escape');

      await window.run('Quota: Stop Recording');
      await window.pick('Codex');
      await window.press('Stop Recording');
      await (await window.tree()).getByText('Recording is off.').waitFor();
      await codex.work(web);
      assert.deepEqual(
        (await projectsJson(['codex'], { env: codex.env })).projects.map(({ requests }) => requests),
        [3, 2],
      );
    });
  });
}
