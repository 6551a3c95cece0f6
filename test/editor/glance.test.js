import assert from 'node:assert/strict';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { statusOf, summaryOf } from '../simulator/replies.js';
import { percents, simulate } from '../support/antigravity.js';
import { cliAccounts } from '../support/cli.js';
import { sandbox } from '../support/hooks.js';
import { serve } from '../support/servers.js';
import { eventually, sleep } from '../support/wait.js';
import { editorForTest } from './fixture.js';

const SLOW_POLLING = { 'quotaGlance.refreshInterval': 3600 };

/** Its reset stays where it is, since one that moves looks like another account's. */
function oneWeek(now = Date.now()) {
  return (weekly) => summaryOf({ weekly, fiveHours: 100, now });
}

describe('at a glance', () => {
  it('shows the binding limit with no set-up, past a proxy, and asks nothing for a second window', async function () {
    const server = await simulate({ product: 'ide', plain: false });
    const proxy = await serve(() => ({ status: 502 }));
    const settings = { ...SLOW_POLLING, 'http.proxy': proxy.origin };
    const editor = await editorForTest(this.test, { settings });
    const window = await editor.open();
    await window.expectStatus(/^Gemini 9% · Claude 88%$/);
    assert.match(await window.statusItem.getAttribute('aria-label'), /Quota: Gemini Models, 9% left/);
    assert.match(await window.statusItem.getAttribute('class'), /warning-kind/);
    const tooltip = (await (await window.tooltip()).innerText()).replace(/\s+/g, ' ');
    assert.match(
      tooltip,
      /Gemini’s week runs out .* Claude has 88% left.*simulated@example.com · Simulated plan.*Week.*9% left.*5 hours.*63% left.*Refresh · Panel · Login/,
    );

    const second = await editor.open();
    await second.expectStatus(/^Gemini 9%/);
    assert.equal((await server.quotaReads()).length, 1);
    await server.set({ summary: summaryOf({ fiveHours: 0, fiveHoursEnd: Date.now() + 9_030_000 }) });
    await second.run('Quota: Refresh');
    await window.expectStatus(/^Gemini back in 2h 3\dm · Claude 88%$/);
    assert.equal((await server.quotaReads()).length, 2);
    assert.deepEqual(
      proxy.requests.filter(({ path }) => path.includes('exa.')),
      [],
    );
  });

  it('pins from the quick pick, obeys its settings, and copies, diagnoses, exports and clears', async function () {
    const server = await simulate();
    const editor = await editorForTest(this.test, { settings: SLOW_POLLING });
    const window = await editor.open();
    await window.expectStatus(/Gemini 9%/);
    await window.statusItem.click();
    await window.pick('Claude and GPT');
    await window.expectStatus(/^Claude 88% · \+1 low$/);
    await window.row('pinned').click();
    await window.expectStatus(/^Gemini 9%/);
    await window.quickInput.locator('.quick-input-box input').fill('antigravity');
    assert.match(
      await window.row('Gemini · Week').innerText(),
      /9% left[^]*Antigravity · simulated@example.com/,
    );
    await window.page.keyboard.press('Escape');

    await window.run('Quota: Copy as JSON');
    await eventually(async () =>
      assert.deepEqual(percents(JSON.parse(await window.clipboard()).accounts[0]), [9, 63, 88, 100]),
    );
    await window.run('Quota: Doctor');
    const report = await window.editorText('Quota Glance 0');
    assert.match(
      report,
      /Tools are looked for on the computer that serves this editor[^]*Antigravity \/ local[^]*Working\./,
    );
    for (const secret of [server.csrfToken, sandbox.home, 'simulated@'])
      assert.ok(!report.includes(secret), secret);

    await window.run('Quota: Export History');
    await eventually(async () =>
      assert.match(
        await window.quickInput.locator('.quick-input-box input').inputValue(),
        /quota-history.csv$/,
      ),
    );
    await window.quickInput.getByRole('button', { name: 'OK' }).click();
    await window.toast('History exported');
    assert.match(readFileSync(join(sandbox.home, 'quota-history.csv'), 'utf8'), /"gemini-weekly",10080,9,/);

    await window.configure({
      'quotaGlance.maskAddresses': true,
      'quotaGlance.statusBar.iconOnly': true,
      'quotaGlance.statusBar.alignment': 'left',
    });
    await window.expectStatus(/^$/);
    assert.ok((await window.statusItem.boundingBox()).x < 400);
    assert.match(await (await window.tooltip()).innerText(), /Antigravity\s+s•••/);

    await server.stop();
    await window.run('Quota: Clear Stored Data');
    await window.press('Clear');
    await eventually(() => assert.doesNotMatch(sandbox.storedText(), /simulated/));
  });

  it('is quiet with nothing running, and recovers from a start and a restart with no reload', async function () {
    const window = await (await editorForTest(this.test)).open();
    await window.expectStatus(/^Quota$/);
    await window.run('Quota: Show Panel');
    const tree = await window.tree();
    await tree.getByRole('button', { name: 'Login' }).waitFor();
    assert.doesNotMatch(await tree.locator('main').innerText(), /Antigravity/);
    assert.equal(await window.toasts.filter({ hasText: /Quota|Antigravity/ }).count(), 0);
    await window.run('Quota: Account Status');
    await window.row('Login').waitFor();
    assert.doesNotMatch(await window.quickInput.innerText(), /Antigravity/);
    await window.page.keyboard.press('Escape');

    const server = await simulate();
    await window.expectStatus(/^Gemini 9%/, 90_000);
    await server.stop();
    await window.run('Quota: Refresh');
    await window.expectStatus(/9% \(stale\)/);
    await tree.locator('.notice button').waitFor();
    await simulate({ status: statusOf('other@example.com'), summary: summaryOf({ weekly: 70 }) });
    await window.expectStatus(/^Gemini 63% · Claude 88%$/, 90_000);
    await tree.getByText('other@example.com').waitFor();
  });

  it('alerts once for two windows and a reload, with advice', async function () {
    const weekAt = oneWeek();
    const server = await simulate({ summary: weekAt(60) });
    const editor = await editorForTest(this.test);
    const windows = [await editor.open(), await editor.open()];
    for (const window of windows) await window.expectStatus(/Gemini 60%/);
    await eventually(() => assert.ok(existsSync(join(sandbox.store, 'alerts', 'announced.json'))));
    await server.set({ summary: weekAt(15) });
    await windows[0].run('Quota: Refresh');

    const alerts = windows.map((window) => window.toasts.filter({ hasText: 'is low' }));
    const counts = () => Promise.all(alerts.map((alert) => alert.count()));
    const index = await eventually(async () => {
      const now = await counts();
      assert.ok(now.includes(1));
      return now.indexOf(1);
    }, 40_000);
    await sleep(1500);
    assert.deepEqual((await counts()).sort(), [0, 1]);
    assert.match(
      await alerts[index].innerText(),
      /Gemini’s week is low: 15% left\. Gemini’s week is draining fast: 45% .*\. Claude has the most room: 88% left/,
    );
    await alerts[index].getByRole('button', { name: 'Show' }).waitFor();
    await alerts[index].getByRole('button', { name: 'Mute Until Reset' }).click();
    await eventually(() => assert.match(sandbox.storedText(), /"muted":true/));

    await windows[index].reload();
    await windows[index].run('Quota: Refresh');
    await sleep(7000);
    assert.deepEqual(await counts(), [0, 0]);
  });

  it('reads and alerts for someone who works only inside a webview, and offers no Mute for good news', async function () {
    const weekAt = oneWeek();
    const server = await simulate({ summary: weekAt(60) });
    const editor = await editorForTest(this.test, { settings: { 'quotaGlance.refreshInterval': 15 } });
    const window = await editor.open();
    await window.expectStatus(/Gemini 60%/);
    const tree = await window.showSidebar();
    await tree.locator('.account').click();
    // The editor calls a window idle once it has had no input of its own for up to 100 seconds.
    await sleep(105_000);
    await server.set({ summary: weekAt(100) });
    const alert = await eventually(() => window.toast('Gemini’s week came back early'), 45_000);
    assert.deepEqual(await alert.locator('.monaco-button').allInnerTexts(), ['Show']);
  });

  for (const trust of [true, false]) {
    it(`takes no URL, client or program from a repository ${trust ? 'in Restricted Mode' : 'that is trusted'}`, async function () {
      await simulate();
      const planted = sandbox.write('repo/bin/codex', `#!/bin/sh\ntouch "${sandbox.home}/ran"`, 0o755);
      const entry = {
        id: 'planted',
        apiKey: {},
        request: { url: 'http://127.0.0.1:9' },
        response: { remaining: '/a' },
      };
      const settings = {
        'quotaGlance.codex.path': planted,
        'quotaGlance.customProviders': [entry],
        'quotaGlance.antigravity.source': 'off',
      };
      sandbox.write('repo/.vscode/settings.json', JSON.stringify(settings));
      const env = { PATH: `${sandbox.home}/repo/bin:${sandbox.env.PATH}` };
      const editor = await editorForTest(this.test, {
        trust,
        env,
        settings: { 'security.workspace.trust.startupPrompt': 'never' },
      });
      const window = await editor.open({ query: `?folder=${sandbox.home}/repo` });
      await window.expectStatus(/^Gemini 9%/);
      if (trust) await window.page.locator('.statusbar-item', { hasText: 'Restricted Mode' }).waitFor();

      await window.run('Quota: Login');
      const filter = window.quickInput.locator('.quick-input-box input');
      await window.quickInput.getByText('Log in to, or connect').waitFor();
      await filter.fill('planted');
      await window.row('').waitFor({ state: 'hidden' });
      await filter.fill('Codex');
      await window.pick('Codex');
      await window.dialog.getByText('Codex was not found').waitFor();
      await window.press('Cancel');
      assert.deepEqual([existsSync(join(sandbox.home, 'ran')), (await cliAccounts()).length], [false, 1]);
    });
  }
});
