import assert from 'node:assert/strict';
import { notRunning } from '../../src/providers/antigravity/local/failures.ts';
import { panelOf } from '../../src/view/panel.ts';
import { quotaListOf } from '../../src/view/quota-list.ts';
import { sceneOf } from '../../src/view/scene.ts';
import { account, NOW, scene } from '../support/data.js';

const closed = account([], {
  providerLabel: 'Antigravity',
  reading: null,
  problem: notRunning().toProblem(),
});
const { display, locale } = scene([]);
const inWsl = (accounts, isOnRemote) =>
  sceneOf(accounts, NOW, display, locale, { remote: 'WSL', isOnRemote });
const emptyStateOf = (shown) => {
  const { message, buttons } = panelOf(shown, () => []).empty;
  return [message, buttons.map(({ kind }) => kind)];
};

describe('a remote window', () => {
  it('says that the remote was not searched, and offers to install there', () => {
    for (const accounts of [[closed], []]) {
      const [message, buttons] = emptyStateOf(inWsl(accounts, false));
      assert.match(message, /Searched: this computer, not the remote \(WSL\)/);
      assert.deepEqual([message.includes('Start it'), buttons], [false, ['installOnRemote']]);
      assert.ok(
        quotaListOf(inWsl(accounts, false), [], false).some(
          ({ effect }) => effect?.action?.kind === 'installOnRemote',
        ),
      );
    }
  });

  it('says so when only the remote was', () => {
    const [message, buttons] = emptyStateOf(inWsl([closed], true));
    assert.deepEqual([/Searched: the remote side \(WSL\)/.test(message), buttons], [true, ['refresh']]);
  });

  it('is not spoken of where there is none', () =>
    assert.deepEqual(emptyStateOf(scene([closed])), [notRunning().message, ['refresh']]));
});
