import assert from 'node:assert/strict';
import { Store } from '../../src/store/store.ts';
import { fakeCodex, signInCodex } from '../support/cli.js';
import { sandbox } from '../support/hooks.js';
import { editorForTest } from './fixture.js';

describe('an editor with its own CODEX_HOME', () => {
  it("reads that home through a connection that names none, and ends it from the row's menu", async function () {
    const { connections } = new Store(sandbox.store);
    connections.save('codex.app-server', {});
    const CODEX_HOME = signInCodex('work', 'work@example.com', {
      primary: { usedPercent: 37, windowDurationMins: 300 },
    });
    const settings = {
      'quotaGlance.antigravity.source': 'off',
      'quotaGlance.codex.path': fakeCodex('bin/codex').path,
    };
    const window = await (await editorForTest(this.test, { settings, env: { CODEX_HOME } })).open();
    await window.expectStatus(/^Codex 63%$/);

    await (await window.showSidebar()).locator('.row.account').click({ button: 'right' });
    await window.chooseInMenu('Disconnect');
    await window.press('Disconnect');
    await window.expectStatus(/^Quota$/);
    assert.deepEqual(connections.list(), []);
  });
});
