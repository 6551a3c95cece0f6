import assert from 'node:assert/strict';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { loadMod, measure, textOf } from '../support/claude.js';
import { sandbox } from '../support/hooks.js';
import { startPlan } from '../support/plans.js';
import { editorForTest, leaveScreenshot } from './fixture.js';

const settings = { 'quotaGlance.antigravity.source': 'off' };

describe('A rebuilt remote', () => {
  it('is offered the key that the editor kept, and can delete it for every host', async function () {
    const vendor = await startPlan('zai');
    const editor = await editorForTest(this.test, { settings });
    const window = await editor.open();
    await window.expectStatus(/^Quota$/);
    await window.run('Quota: Login');
    await window.quickInput.locator('.quick-input-title', { hasText: 'Log in to' }).waitFor();
    await window.quickInput.locator('.quick-input-box input').fill('api.z.ai');
    await window.pick('api.z.ai');
    await window.type('Z.ai API key', vendor.keys[0]);
    await window.toast('Logged in to Z.ai');
    // This makes the editor store its list of logins.
    await window.reload();
    await window.expectStatus(/^Z\.ai/);

    const home = join(sandbox.folder, 'new home');
    mkdirSync(home);
    await editor.restart({ HOME: home, QUOTA_GLANCE_HOME: join(home, 'store') });
    const asked = vendor.requests.length;
    // The window has lost its server, so only the browser can reload it.
    await window.page.reload();
    await window.statusItem.waitFor();
    const sidebar = await window.showSidebar();
    const offer = sidebar.getByRole('button', { name: 'Send the Z.ai key to the editor’s server' });
    await offer.waitFor();
    await window.expectStatus(/^Quota$/);
    await leaveScreenshot({ title: 'saved key' }, window.page);
    assert.equal(vendor.requests.length, asked);
    await offer.click();
    await window.expectStatus(/^Z\.ai/);

    await window.run('Quota: Logout');
    await window.pick('Z.ai');
    await window.press('Logout');
    await window.toasts.getByRole('button', { name: 'Delete That Too…' }).click();
    await window.press('Delete');
    await window.toast('Deleted the secret');
    await sidebar.getByRole('button', { name: 'Login' }).waitFor();
    assert.equal(await offer.count(), 0);
  });
});

describe('Claude Code under a profile switcher', () => {
  it('says on its row that it is disconnected, and is connected again from there', async function () {
    const file = sandbox.write('.claude/settings.json', '{}');
    sandbox.write('.claude-other/.claude.json', '{}');
    const window = await (await editorForTest(this.test, { settings })).open();
    await window.expectStatus(/^Quota$/);
    const sidebar = await window.showSidebar();
    await sidebar.getByRole('button', { name: 'Connect Claude Code' }).click();
    await window.pick(/\.claude$/);
    await window.press('Connect');
    await sidebar.getByRole('heading', { name: 'Waiting for the first figures' }).waitFor();
    await leaveScreenshot({ title: 'just connected' }, window.page);
    assert.equal(await sidebar.locator('button.primary').count(), 0);
    await (
      await loadMod(file)
    )(measure(5));
    await window.expectStatus(/^Claude Code 95%$/);

    writeFileSync(file, '{"model":"other"}');
    await window.run('Quota: Refresh');
    await window.expectStatus(/^Claude Code 95% \(stale\)$/);
    await sidebar.getByText('Claude Code has lost Quota Glance’s entry').waitFor();
    await leaveScreenshot({ title: 'disconnected' }, window.page);
    await sidebar.getByText('Connect Again').click();
    await window.press('Connect');
    await sidebar.getByText('Claude Code has lost Quota Glance’s entry').waitFor({ state: 'detached' });
    assert.match(textOf(file), /quota-glance-mod[^]*"model":"other"/);
  });
});
