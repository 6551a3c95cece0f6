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
      assert.match(message, /on this computer\. To find those on the remote \(WSL\)/);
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
    assert.deepEqual([/looked for on the remote \(WSL\)/.test(message), buttons], [true, ['refresh']]);
  });

  it('is not what an editor in a browser is called, whose server may be the user’s own computer', () => {
    const [message] = emptyStateOf(
      sceneOf([closed], NOW, display, locale, { remote: null, isOnRemote: true }),
    );
    assert.match(
      message,
      /^No running Antigravity was found\. Tools are looked for on the computer that serves this editor\.$/,
    );
  });

  it('is not spoken of where there is none', () =>
    assert.deepEqual(emptyStateOf(scene([closed])), [notRunning().message, ['refresh']]));
});
