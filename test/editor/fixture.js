import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { root } from '../../scripts/run.js';
import { afterTest, sandbox } from '../support/hooks.js';
import { network } from '../support/servers.js';
import { HOST, startEditor } from './workbench.js';

network.host = '127.0.0.2';

export async function leaveScreenshot(test, page) {
  const folder = join(root, 'test-results');
  mkdirSync(folder, { recursive: true });
  await page
    ?.screenshot({ path: join(folder, `${HOST}-${test.title.replace(/\W+/g, '-').slice(0, 50)}.png`) })
    .catch(() => undefined);
}

/** An editor with the packaged extension, for the length of the current test. It leaves a last screenshot. */
export async function editorForTest(test, options) {
  const editor = await startEditor(sandbox, options);
  afterTest(async () => {
    await leaveScreenshot(test, editor.browser.contexts().at(-1)?.pages()[0]);
    await editor.stop();
  });
  return editor;
}
