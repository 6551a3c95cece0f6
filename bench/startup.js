/** The first figure in a window that has settled, beside release 0.1.0 and an extension that only shows an item. */
import { cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { isAntigravityRunning } from '../scripts/antigravity-running.js';
import { startEditor } from '../test/editor/workbench.js';
import { startSimulator } from '../test/simulator/simulator.js';
import { oldBundles } from '../test/support/old-release.js';
import { manifest } from '../test/support/recipes.js';
import { createSandbox } from '../test/support/sandbox.js';
import { sleep } from '../test/support/wait.js';
import { storeAccounts, storeOldAccounts } from './accounts.js';
import { addExtension } from './helper-extension.js';
import { ratio, result, spread } from './statistics.js';

const RUNS = Number(process.env.BENCH_RUNS ?? 9);
const KEYS = { F6: 'bench.nothing', F7: 'bench.old', F8: 'quota-glance.quota-glance' };
const [EMPTY, OLD, OURS] = Object.keys(KEYS);

const DO_NOTHING = `exports.activate = () => {
  const item = require('vscode').window.createStatusBarItem('status', 2, 100);
  item.text = '$(pulse) Gemini 9%';
  item.show();
};`;

const STARTER = `const vscode = require('vscode');
exports.activate = () => {
  vscode.commands.registerCommand('bench.start', (id) => void vscode.extensions.getExtension(id).activate());
  vscode.window.setStatusBarMessage('starter ready');
};`;

/** The installed copy waits for the command too. Its code is the package's own. */
function holdBack({ extensionsFolder }) {
  const file = join(extensionsFolder, `quota-glance.quota-glance-${manifest.version}`, 'package.json');
  writeFileSync(file, JSON.stringify({ ...JSON.parse(readFileSync(file, 'utf8')), activationEvents: [] }));
}

function timeFromKeyToFigure() {
  const bar = document.querySelector('.part.statusbar');
  const hasFigure = () => /Gemini.*\d%/.test(bar.textContent);
  if (hasFigure()) throw new Error('The extension did not wait for its command');
  window.timed = new Promise((resolve) => {
    let pressedAt;
    addEventListener('keydown', () => (pressedAt = performance.now()), { capture: true, once: true });
    new MutationObserver(() => hasFigure() && resolve(performance.now() - pressedAt)).observe(bar, {
      subtree: true,
      childList: true,
      characterData: true,
    });
  });
}

async function startOnce(editor, key) {
  const { page } = await editor.open();
  await page.locator('.part.statusbar', { hasText: 'starter ready' }).waitFor();
  await sleep(4000);
  await page.evaluate(timeFromKeyToFigure);
  await page.keyboard.press(key);
  const took = await page.evaluate(() => window.timed);
  await page.close({ runBeforeUnload: true });
  await sleep(1000);
  await page.context().close();
  return took;
}

export async function measureStartup() {
  // Release 0.1.0 cannot be kept to the sandbox's processes.
  if (await isAntigravityRunning())
    throw new Error('Close Antigravity first, or the benchmark would ask it.');
  const sandbox = createSandbox();
  const simulator = await startSimulator(sandbox, { product: 'ide' });
  const keybindings = Object.entries(KEYS).map(([key, args]) => ({ key, command: 'bench.start', args }));
  addExtension(sandbox, 'nothing', DO_NOTHING);
  addExtension(sandbox, 'starter', STARTER, { activationEvents: ['*'], contributes: { keybindings } });
  const old = addExtension(sandbox, 'old', '', { main: 'dist/extension.cjs' });
  cpSync(oldBundles('0.1.0'), join(old, 'dist'), { recursive: true });
  const editor = await startEditor(sandbox, { beforeStart: holdBack });

  const emptyStore = () => rmSync(sandbox.store, { recursive: true, force: true });
  // A start with nothing stored leaves a reading for the next one.
  const steps = {
    empty: [EMPTY],
    oldCold: [OLD, emptyStore],
    oldStored: [OLD],
    oldTen: [OLD, () => storeOldAccounts(sandbox.store, 9)],
    cold: [OURS, emptyStore],
    stored: [OURS],
    ten: [OURS, () => storeAccounts(sandbox.store, 9)],
  };
  const times = Object.fromEntries(Object.keys(steps).map((name) => [name, []]));
  try {
    for (let round = 0; round <= RUNS; round++) {
      for (const [name, [key, prepare]] of Object.entries(steps)) {
        prepare?.();
        const took = await startOnce(editor, key);
        // The first round warms the caches.
        if (round > 0) times[name].push(took);
      }
    }
  } finally {
    await Promise.all([editor.stop(), simulator.stop()]);
    sandbox.remove();
  }

  const compare = (what, ours, old) => ratio(what, ours, { of: old, name: '0.1.0', budget: 1 });
  return [
    compare('First figure, nothing stored', times.cold, times.oldCold),
    compare('First figure, one account stored', times.stored, times.oldStored),
    compare('First figure, ten accounts stored', times.ten, times.oldTen),
    result('An extension that only shows a status item', `${spread(times.empty)} ms`),
  ];
}
