import assert from 'node:assert/strict';
import { ACCOUNTS, seedAccounts } from '../simulator/accounts.js';
import { statusOf, summaryOf } from '../simulator/replies.js';
import { simulate } from '../support/antigravity.js';
import { loadMod, measure } from '../support/claude.js';
import { sandbox } from '../support/hooks.js';
import { installCommand } from '../support/programs.js';
import { eventually } from '../support/wait.js';
import { editorForTest } from './fixture.js';

const rowOf = (tree, kind, text) => tree.locator(`.row.${kind}`, { hasText: text }).first();

function expectRow(row, pattern) {
  return eventually(async () => assert.match((await row.innerText()).replace(/\s+/g, ' '), pattern));
}

describe('several accounts', () => {
  it('after a switch, the new one is in the status bar and the old one stays in the panel', async function () {
    const server = await simulate({
      status: statusOf('home@example.com'),
      summary: summaryOf({ weekly: 0 }),
    });
    const window = await (await editorForTest(this.test)).open();
    await window.expectStatus(/^Gemini back in 2d 2\dh · Claude 88%$/);
    await server.set({ status: statusOf('work@example.com'), summary: summaryOf({ weekly: 70 }) });
    await window.run('Quota: Refresh');
    await window.expectStatus(/^Gemini 63% · Claude 88%$/);

    const tree = await window.showSidebar();
    await expectRow(tree.locator('.account').first(), /^Antigravity work@example.com/);
    const old = tree.locator('.section:text("Seen earlier") + .card .account');
    await expectRow(old, /^Antigravity home back in 2d 2\dh$/);

    const weekEnds = Date.now() + 100 * 3_600_000;
    await server.set({ summary: summaryOf({ weekly: 0, claudeWeekly: 0, weekEnds }) });
    await window.run('Quota: Refresh');
    await expectRow(
      tree.locator('.banner'),
      /used up until .* Claude on home@example.com had 88% left when last seen/,
    );

    await old.click({ button: 'right' });
    await window.chooseInMenu('Set Label');
    await window.type('Label', 'weekend');
    await expectRow(old, /^Antigravity weekend/);
    await old.click({ button: 'right' });
    await window.chooseInMenu('Forget Account');
    await window.press('Forget');
    await old.waitFor({ state: 'detached' });
    assert.doesNotMatch(sandbox.storedText(), /home@|weekend/);
  });

  it('three fit in 450 pixels, and twelve fit the sidebar by folding, and the tooltip', async function () {
    await simulate();
    seedAccounts(sandbox.store, Date.now(), ACCOUNTS.slice(0, 2));
    const window = await (await editorForTest(this.test)).open({ viewport: { width: 1366, height: 768 } });
    await window.expectStatus(/^Gemini 9%/);
    const tree = await window.showSidebar();
    await window.resizeSidebar(300);
    const height = () => tree.evaluate(() => [document.querySelector('main').offsetHeight, innerHeight]);
    await eventually(async () => assert.equal(await tree.locator('.limit').count(), 8));
    assert.ok((await height())[0] <= 450, `${await height()}`);

    seedAccounts(sandbox.store, Date.now(), ACCOUNTS.slice(2));
    await eventually(async () => assert.equal(await tree.locator('.account').count(), 12));
    await expectRow(rowOf(tree, 'account', 'Z.ai'), /^Z.ai 81% \dd/);
    const [needed, available] = await height();
    assert.ok(needed <= available, `${needed} of ${available}`);
    const tooltip = await window.tooltip();
    assert.match(await tooltip.innerText(), /Z.ai[^]*DeepSeek\s¥64.20/);
    const content = tooltip.locator('.monaco-hover-content');
    assert.equal(await content.evaluate((each) => each.scrollHeight - each.clientHeight), 0);
  });

  it('have row actions by mouse, by keyboard and without the panel', async function () {
    await simulate();
    const window = await (await editorForTest(this.test)).open();
    await window.expectStatus(/^Gemini 9% · Claude 88%$/);
    const tree = await window.showSidebar();
    await rowOf(tree, 'group', 'Claude').hover();
    await rowOf(tree, 'group', 'Claude').getByRole('button', { name: 'More Actions' }).click();
    await window.chooseInMenu('Pin to Status Bar');
    await window.expectStatus(/^Claude 88% · \+1 low$/);

    await rowOf(tree, 'limit', 'Week').click();
    await window.page.keyboard.press('Shift+F10');
    await window.chooseInMenu('Hide Group');
    await window.expectStatus(/^Claude 88%$/);
    await tree.locator('.banner').waitFor({ state: 'detached' });

    await window.run('Quota: Unhide Group');
    await window.pick('Gemini');
    await window.expectStatus(/^Claude 88% · \+1 low$/);
    await window.run('Quota: Show Quota');
    await window.row('simulated@example.com').waitFor();
    await window.page.keyboard.type('sonnet');
    await expectRow(window.row('Sonnet'), /^ ?Claude Sonnet 5.5 ?88% left · resets/);
    await window.quickInput.locator('.quick-input-box input').fill('');
    // The search's own rows stay until the extension has answered, and only the whole list has this one.
    await window.row(/^\s*Gemini\s*9% left/).waitFor();
    await window.row('Sonnet').waitFor({ state: 'hidden' });
    await window.pick('simulated@example.com');
    await window.pick('Turn Off Provider');
    await window.expectStatus(/^Quota$/);
    await tree.getByRole('button', { name: 'Turn a provider back on' }).click();
    await window.pick('Antigravity');
    await window.expectStatus(/^Claude 88%/);
  });
});

describe('the first minute', () => {
  it('offers each tool that is installed, with no pop-up and no word of Antigravity', async function () {
    const settings = { 'quotaGlance.codex.path': installCommand('bin/codex', 'fake-codex.js') };
    sandbox.write('codex-script.json', '{}');
    const claudeSettings = sandbox.write('.claude/settings.json', '{}');
    const window = await (await editorForTest(this.test, { settings })).open();
    await window.expectStatus(/^Quota$/);
    const tree = await window.showSidebar();
    await expectRow(
      tree.locator('main'),
      /^See how much is left .* Connect Codex Connect Claude Code Add another tool/,
    );
    assert.match(
      await (await window.tooltip()).innerText(),
      /^Connect a tool[^]*Connect Codex · Connect Claude Code/,
    );
    assert.equal(await window.toasts.filter({ hasText: /Quota|Codex|Claude|Antigravity/ }).count(), 0);

    await window.run('Welcome: Open Walkthrough');
    await window.pick('Quota Glance');
    const steps = window.page.locator('.getting-started-step .step-title');
    await eventually(async () =>
      assert.deepEqual((await steps.allInnerTexts()).slice(0, 3), [
        'Connect Claude Code',
        'Connect Codex',
        'Add a plan, a key or another tool',
      ]),
    );
    assert.doesNotMatch(sandbox.storedText(), /a@example.com/);

    await tree.getByRole('button', { name: 'Connect Codex' }).click();
    await window.expectStatus(/^Codex 63%$/);
    await expectRow(tree.locator('.links'), /^Connect Claude Code$/);
    await window.page
      .locator('.getting-started-step .monaco-button', { hasText: 'Connect Claude Code' })
      .click();
    await window.press('Connect');
    await tree.locator('.links').waitFor({ state: 'detached' });
    await (
      await loadMod(claudeSettings)
    )(measure(60));
    await window.expectStatus(/^Claude Code 40% · Codex 63%$/);
  });
});
