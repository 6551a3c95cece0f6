import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { simulate } from '../support/antigravity.js';
import { sandbox } from '../support/hooks.js';
import { editorForTest } from './fixture.js';

/** The editor changes language only with a language pack installed. An empty one leaves its own menus in English. */
function installEmptyLanguagePack({ userData }) {
  const main = sandbox.write('pack/main.i18n.json', '{"contents":{}}');
  const pack = {
    hash: 'empty',
    label: '中文',
    extensions: [{ extensionIdentifier: { id: 'test.pack' }, version: '1.0.0' }],
    translations: { vscode: main },
  };
  writeFileSync(join(userData, 'languagepacks.json'), JSON.stringify({ 'zh-cn': pack }));
}

describe('in Simplified Chinese', () => {
  it('words the commands, the tooltip and the panel', async function () {
    await simulate();
    const editor = await editorForTest(this.test, {
      args: ['--locale', 'zh-cn'],
      beforeStart: installEmptyLanguagePack,
    });
    const window = await editor.open({ locale: 'zh-CN' });
    await window.expectStatus(/Gemini 9%/);
    assert.match(await (await window.tooltip()).innerText(), /每周[^]*剩余.9%[^]*刷新/);
    await window.run('配额: 显示面板');
    const tree = await window.tree();
    assert.match(await tree.locator('.limit').first().innerText(), /每周[^]*剩余 9%[^]*周.\s?\d\d:\d\d/);
    assert.equal(await tree.locator('html').getAttribute('lang'), 'zh-cn');
  });
});
