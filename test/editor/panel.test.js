import assert from 'node:assert/strict';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import axe from 'axe-core';
import { ACCOUNTS, seedAccounts } from '../simulator/accounts.js';
import { statusOf, summaryOf } from '../simulator/replies.js';
import { simulatedWeek } from '../simulator/week.js';
import { simulate } from '../support/antigravity.js';
import { sandbox } from '../support/hooks.js';
import { manifest } from '../support/recipes.js';
import { eventually } from '../support/wait.js';
import { editorForTest } from './fixture.js';
import { THEMES } from './workbench.js';

const focused = (tree) => tree.evaluate(() => document.activeElement.innerText.replace(/\n+/g, ', '));

/** The page is transparent, so axe is given the colour that the editor paints behind it. */
async function violationsIn(tree, place) {
  await tree.evaluate(axe.source);
  return tree.evaluate(
    async (background) => {
      document.documentElement.style.background = `var(--vscode-${background}-background, var(--vscode-editor-background))`;
      const { violations } = await window.axe.run(document);
      return violations.flatMap(({ id, nodes }) =>
        nodes.map(({ target, failureSummary }) => `${id} ${target}: ${failureSummary}`),
      );
    },
    place === 'tab' ? 'editor' : 'sideBar',
  );
}

describe('the panel', () => {
  it('works by keyboard, keeps focus and expansion, and draws history in local time', async function () {
    const now = Date.now();
    const week = simulatedWeek(now, { fiveHours: 63, fiveHoursEnd: now + 7_200_000 });
    await week.writeHistory(sandbox.store);
    const summary = week.summaryAt(now);
    const server = await simulate({ summary });
    const editor = await editorForTest(this.test, { settings: { 'quotaGlance.refreshInterval': 15 } });
    const window = await editor.open({ timezoneId: 'Asia/Kolkata' });
    await window.expectStatus(/Gemini 23%/);
    const tree = await window.showSidebar();
    const press = async (...keys) => {
      for (const key of keys) await window.page.keyboard.press(key);
    };
    const expectFocused = (pattern) =>
      eventually(async () => assert.match(await focused(tree), pattern), 40_000);

    await expectFocused(/^Antigravity, simulated@example.com, Simulated plan$/);
    await press('ArrowDown', 'ArrowDown', 'ArrowRight');
    await expectFocused(/^Week, 23%, 2d 2\dh, Runs out (today|tomorrow|\w+day)$/);
    const [weekly] = summary.response.groups[0].buckets;
    const local = new Date(weekly.resetTime).toLocaleTimeString('en-GB', {
      timeZone: 'Asia/Kolkata',
      timeStyle: 'short',
    });
    const hover = await tree.locator('.limit').first().getAttribute('title');
    assert.match(hover, new RegExp(`^Week · 23% left\\nresets \\w+ ${local}`));
    await tree.locator('.plot').hover();
    assert.match(await tree.locator('.value').innerText(), /% left/);

    weekly.remainingFraction = 0.22;
    await server.set({ summary });
    await expectFocused(/^Week, 22%/);
    await window.page.mouse.move(0, 0);
    await press('ArrowDown');
    await expectFocused(/You have used 78% since .* At this rate it runs out .*Models: Gemini 4 Neon/);
    await press('Enter');
    await eventually(async () => assert.equal(await tree.locator('.day').count(), 7));
    await press('Enter');
    await expectFocused(/You used about \d+% a day; the busiest was .* It ran out once/);

    await press('ArrowUp', 'Shift+F10');
    await window.page.getByRole('menuitem', { name: 'Pin to Status Bar' }).waitFor();
    await press('Escape');
    await expectFocused(/^Week, 22%/);
    await tree.locator('.group').last().click({ button: 'right' });
    await window.chooseInMenu('Pin to Status Bar');
    await tree.locator('.group', { hasText: 'Claude and GPT' }).locator('.pin').waitFor();
    await expectFocused(/^Claude and GPT/);
    await press('ArrowDown');
    await expectFocused(/^Week, 88%/);
    await press('Home', 'Shift+F10');
    await window.chooseInMenu('Set Label');
    await window.type('Label', 'work');
    await eventually(async () => assert.ok(await tree.evaluate(() => document.hasFocus())));
    await expectFocused(/^Antigravity, work/);

    await window.run('View: Show Explorer');
    await eventually(() => assert.ok(tree.isDetached()));
    await (await window.showSidebar()).locator('.day').nth(29).waitFor();

    await window.run('Quota: Show Panel');
    const tab = await window.tree();
    await tab.locator('.detail', { hasText: 'Gemini · Week' }).locator('path.measured').waitFor();
    await tab.locator('.limit').nth(2).click();
    await tab.locator('.detail', { hasText: 'Claude and GPT · Week' }).waitFor();
  });

  it('passes axe in four themes, wide and at 250 pixels, with nothing overflowing', async function () {
    const now = Date.now();
    await simulatedWeek(now).writeHistory(sandbox.store);
    seedAccounts(sandbox.store, now, [ACCOUNTS[0], ...ACCOUNTS.slice(3, 5)]);
    const server = await simulate({ summary: summaryOf({ claudeWeekly: 0 }) });
    const editor = await editorForTest(this.test);
    const window = await editor.open({ viewport: { width: 1400, height: 1100 } });
    await window.expectStatus(/Gemini 9%/);
    await window.showSidebar();
    await window.resizeSidebar(250);
    await window.run('Quota: Show Panel');
    const trees = { sidebar: await window.tree('sidebar'), tab: await window.tree() };
    for (const tree of Object.values(trees)) {
      await tree.locator('.limit').first().click();
      await tree.locator('figure').first().waitFor();
    }
    await window.page.mouse.move(0, 0);
    assert.ok((await trees.sidebar.evaluate(() => innerWidth)) <= 252);

    async function checkThemes() {
      for (const [kind, theme] of Object.entries(THEMES)) {
        await window.chooseTheme(kind);
        await window.page.mouse.move(0, 0);
        for (const [place, tree] of Object.entries(trees)) {
          await tree.locator(`body[data-vscode-theme-kind="${kind}"]`).waitFor();
          assert.deepEqual(await violationsIn(tree, place), [], `${theme}, ${place}`);
          assert.ok(
            await tree.evaluate(() => document.documentElement.scrollWidth <= innerWidth),
            `${theme}, ${place}`,
          );
        }
      }
    }
    await checkThemes();
    for (const tree of Object.values(trees)) {
      const edges = await tree
        .locator('.limit .bar')
        .evaluateAll((bars) => bars.map((each) => `${each.offsetLeft}+${each.offsetWidth}`));
      assert.equal(new Set(edges).size, 1, `bars line up: ${edges}`);
    }
    const plots = await trees.tab
      .locator('.plot')
      .evaluateAll((all) =>
        all.map((plot) => plot.getBoundingClientRect()).map(({ top, height }) => `${top}+${height}`),
      );
    assert.deepEqual([plots.length, new Set(plots).size], [2, 1], `charts are alike: ${plots}`);
    const [fill, accent] = await trees.sidebar
      .locator('.limit.normal .fill')
      .first()
      .evaluate((element) => {
        element.style.color = 'var(--vscode-charts-blue)';
        const { backgroundColor, color } = getComputedStyle(element);
        return [backgroundColor, color];
      });
    assert.equal(fill, accent);

    await server.stop();
    await window.run('Quota: Refresh');
    await trees.tab.locator('.notice button').waitFor();
    await checkThemes();
    rmSync(join(sandbox.store, 'connections'), { recursive: true });
    await window.run('Quota: Clear Stored Data');
    await window.press('Clear');
    await trees.tab.locator('.empty button.primary').first().waitFor();
    await checkThemes();
  });

  it("keeps a server's text as text, under a strict policy", async function () {
    const text = '<img src=x> [a](command:x) $(zap) **b**';
    const summary = summaryOf();
    summary.response.groups[0].displayName = text;
    await simulate({ summary, status: statusOf('a@example.com', text) });
    const window = await (await editorForTest(this.test)).open();
    await window.expectStatus(/9%/);
    assert.equal(await window.statusItem.locator('.codicon').count(), 1);
    const tooltip = await window.tooltip();
    assert.deepEqual(
      await Promise.all(['img', '.codicon-zap', 'a'].map((selector) => tooltip.locator(selector).count())),
      [0, 0, 3],
    );
    assert.ok((await tooltip.innerText()).replaceAll('\u200b', '').includes(text));

    await window.run('Quota: Show Panel');
    const tree = await window.tree();
    assert.deepEqual(
      [await tree.locator('.group .label').first().innerText(), await tree.locator('img').count()],
      [text, 0],
    );
    const ranInline = await tree.evaluate(() => {
      document.body.append(
        Object.assign(document.createElement('script'), { textContent: 'window.ran = true' }),
      );
      return 'ran' in window;
    });
    assert.equal(ranInline, false);
  });

  it('offers the quick pick when it never loads', async function () {
    await simulate();
    const beforeStart = ({ extensionsFolder }) =>
      rmSync(
        join(extensionsFolder, `quota-glance.quota-glance-${manifest.version}`, 'dist', 'webview', 'main.js'),
      );
    const window = await (await editorForTest(this.test, { beforeStart })).open();
    await window.expectStatus(/Gemini/);
    await window.run('Quota: Show Panel');
    await (
      await window.toast('The panel has not loaded')
    )
      .getByRole('button', { name: 'Show Quota' })
      .click();
    await window.row('Gemini').waitFor();
  });
});
