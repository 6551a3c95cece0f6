import assert from 'node:assert/strict';
import { startPlan } from '../support/plans.js';
import { eventually } from '../support/wait.js';
import { editorForTest } from './fixture.js';

describe('A plan with a key', () => {
  it('is found by name, asks again after a wrong key, takes a new one from its row, and says when it is off', async function () {
    const vendor = await startPlan('zai');
    const [hours] = vendor.reply.json.data.limits;
    vendor.reply.json.data.limits = [{ ...hours, currentValue: 500, remaining: 1500, percentage: 25 }];
    const editor = await editorForTest(this.test);
    const window = await editor.open();
    await window.expectStatus(/^Quota$/);
    await window.run('Quota: Login');
    await window.quickInput.locator('.quick-input-title', { hasText: 'Log in to' }).waitFor();
    const searches = {
      anthropic: /^Claude Code\n/,
      openai: /^Codex\n/,
      gemini: /^Antigravity\s*Needs no set-up/,
      glm: /^Z\.ai\n/,
    };
    for (const [typed, first] of Object.entries(searches)) {
      await window.quickInput.locator('.quick-input-box input').fill(typed);
      await eventually(async () => assert.match(await window.row('').innerText(), first));
    }
    await window.pick('api.z.ai');
    const link = window.quickInput.getByRole('link', { name: 'Get a key at z.ai' });
    assert.equal(await link.getAttribute('href'), 'https://z.ai/manage-apikey/apikey-list');
    await window.type('Z.ai API key', 'a-wrong-key');
    await window.quickInput.getByText('does not accept that key').waitFor();
    await window.type('Z.ai API key', vendor.keys[0]);
    await window.expectStatus(/^Z\.ai 75%$/);

    vendor.keys.shift();
    await window.run('Quota: Refresh');
    const tree = await window.showSidebar();
    await tree.getByText('api.z.ai no longer accepts this login').waitFor();
    await tree.locator('.notice button').click();
    await window.type('Z.ai API key', vendor.keys[0]);
    await tree.locator('.account', { hasText: 'bbbb' }).waitFor();
    assert.equal(await tree.locator('.account').count(), 1);

    await window.run('Quota: Turn Off Provider');
    await window.pick('Z.ai');
    await window.expectStatus(/^Quota$/);
    await window.run('Quota: Login');
    await window.quickInput.locator('.quick-input-title', { hasText: 'Log in to' }).waitFor();
    await window.quickInput.locator('.quick-input-box input').fill('glm');
    await window.pick('api.z.ai');
    await window.type('Z.ai API key', vendor.keys[0]);
    const turnedOff = await window.toast('Z.ai is set up, but nothing is read');
    await turnedOff.getByRole('button', { name: 'Turn On Provider' }).click();
    await window.expectStatus(/^Z\.ai 75%$/);
  });
});
