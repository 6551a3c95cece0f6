/** Activation and the first figure, beside an extension that only shows a status item. */
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { startEditor } from '../test/editor/workbench.js';
import { startSimulator } from '../test/simulator/simulator.js';
import { createSandbox } from '../test/support/sandbox.js';
import { eventually, sleep } from '../test/support/wait.js';
import { run, root } from '../scripts/run.js';
import { helperManifest } from './manifest.js';
import { median, result, round } from './statistics.js';

const RUNS = Number(process.env.BENCH_RUNS ?? 15);

function packageDoNothing(folder) {
  mkdirSync(folder);
  writeFileSync(join(folder, 'package.json'), helperManifest('nothing', 'onStartupFinished'));
  writeFileSync(
    join(folder, 'main.js'),
    `exports.activate = () => {
      const item = require('vscode').window.createStatusBarItem('status', 2, 100);
      item.text = '$(pulse) Gemini 9%';
      item.show();
    };`,
  );
  const vsce = join(root, 'node_modules', '@vscode', 'vsce', 'vsce');
  run(
    process.execPath,
    [vsce, 'package', '--no-dependencies', '--allow-missing-repository', '--skip-license'],
    { cwd: folder, stdio: 'pipe' },
  );
  return join(folder, 'nothing-1.0.0.vsix');
}

function watchForFigure() {
  new MutationObserver((_, observer) => {
    if (!document.querySelector('.part.statusbar')?.textContent.includes('Gemini 9%')) return;
    window.figureShownAt = Date.now();
    observer.disconnect();
  }).observe(document, { subtree: true, childList: true, characterData: true });
}

/** When the newest extension host logged that it was activating the extension. */
function activatingAt(editor, id) {
  const logs = readdirSync(join(editor.userData, 'logs'), { recursive: true }).filter((file) =>
    file.endsWith('remoteexthost.log'),
  );
  const lines = logs.flatMap((file) => readFileSync(join(editor.userData, 'logs', file), 'utf8').split('\n'));
  const times = lines
    .filter((line) => line.includes(`_doActivateExtension ${id}`))
    .map((line) => Date.parse(`${line.slice(0, 23).replace(' ', 'T')}Z`));
  return Math.max(...times);
}

async function openOnce(editor, id, name) {
  const openedAt = Date.now();
  const window = await editor.open({ prepare: (page) => page.addInitScript(watchForFigure) });
  // Waited out, so that driving the page does not compete with it.
  await sleep(4000);
  const shownAt = await (
    await window.page.waitForFunction(() => window.figureShownAt, null, { polling: 500 })
  ).jsonValue();
  await window.run('Developer: Show Running Extensions');
  const row = await window.page
    .locator('.runtime-extensions-editor .extension', { hasText: name })
    .locator('.activation-time')
    .textContent();
  const startedAt = await eventually(() =>
    activatingAt(editor, id) > openedAt
      ? activatingAt(editor, id)
      : Promise.reject(new Error('not logged yet')),
  );
  await window.page.close({ runBeforeUnload: true });
  await sleep(1000);
  await window.page.context().close();
  return { activation: Number(/(\d+)ms/.exec(row)[1]), figure: shownAt - startedAt };
}

export async function measureStartup() {
  const [ours, theirs] = [createSandbox(), createSandbox()];
  const simulator = await startSimulator(ours, { product: 'ide' });
  const editor = await startEditor(ours);
  const baseline = await startEditor(theirs, {
    extensions: [packageDoNothing(join(theirs.folder, 'nothing'))],
  });
  const runs = { nothing: [], cold: [], stored: [] };
  try {
    // The first round warms the caches and is dropped.
    for (let index = 0; index <= RUNS; index++) {
      runs.nothing.push(await openOnce(baseline, 'bench.nothing', 'nothing'));
      rmSync(ours.store, { recursive: true, force: true });
      runs.cold.push(await openOnce(editor, 'quota-glance.quota-glance', 'Quota Glance'));
      runs.stored.push(await openOnce(editor, 'quota-glance.quota-glance', 'Quota Glance'));
    }
  } finally {
    await Promise.all([editor.stop(), baseline.stop(), simulator.stop()]);
    ours.remove();
    theirs.remove();
  }

  const compare = (what, name, field, budget) => {
    const [mine, base] = [runs[name], runs.nothing].map((each) => each.slice(1).map((one) => one[field]));
    const over = round(median(mine) - median(base));
    const spread = (values) => `${median(values)} (${Math.min(...values)}–${Math.max(...values)})`;
    return result(
      what,
      `${over} ms over: ${spread(mine)} against ${spread(base)}`,
      `${budget} ms over`,
      over <= budget,
    );
  };
  return [
    compare('Activation', 'stored', 'activation', 10),
    compare('First figure, nothing stored', 'cold', 'figure', 100),
    compare('First figure, stored reading', 'stored', 'figure', 30),
  ];
}
