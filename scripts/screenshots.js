/** Takes the README's screenshots, and the icon, and with a folder as its argument every theme and width. */
import { mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { startEditor, THEMES } from '../test/editor/workbench.js';
import { startSimulator } from '../test/simulator/simulator.js';
import { simulatedWeek } from '../test/simulator/week.js';
import { createSandbox } from '../test/support/sandbox.js';
import { sleep } from '../test/support/wait.js';
import { root, run } from './run.js';

const [, , gallery] = process.argv;
const now = Date.now();
const sandbox = createSandbox();
const week = simulatedWeek(now, { weekly: 17, fiveHours: 63, fiveHoursEnd: now + 2 * 3_600_000 });
await week.writeHistory(sandbox.store);
const simulator = await startSimulator(sandbox, { product: 'demo', summary: week.summaryAt(now) });
const editor = await startEditor(sandbox, { settings: { 'workbench.colorTheme': 'Default Dark Modern' } });

function feedClaude() {
  const window = (used, hours) => ({
    used_percentage: used,
    resets_at: Math.round(now / 1000 + hours * 3600),
  });
  const input = JSON.stringify({ rate_limits: { five_hour: window(18, 3.5), seven_day: window(44, 50) } });
  run(process.execPath, [join(root, 'dist', 'cli.cjs'), 'feed', 'claude'], {
    env: sandbox.env,
    input,
    stdio: 'pipe',
  });
}

try {
  const icon = await editor.browser.newPage({ viewport: { width: 128, height: 128 } });
  await icon.setContent(`<body style="margin:0">${readFileSync(join(root, 'media', 'icon.svg'), 'utf8')}`);
  await icon.screenshot({ path: join(root, 'media', 'icon.png'), omitBackground: true });

  const window = await editor.open({ viewport: { width: 1200, height: 700 } });
  const shoot = (path, options) => window.page.screenshot({ path, ...options });
  await window.expectStatus(/Gemini 17%/);
  await window.run('Quota: Login');
  await window.pick('Claude Code');
  await window.press('Connect');
  await window.toast('Connected');
  feedClaude();
  await window.run('Notifications: Clear All Notifications');
  await window.run('View: Show Quota Glance');
  await window.tree('sidebar');
  await window.run('Quota: Show Panel');
  await (await window.tree()).locator('.limit').first().click();
  await window.page.mouse.move(0, 0);
  await sleep(1500);
  mkdirSync(join(root, 'docs', 'images'), { recursive: true });
  await shoot(join(root, 'docs', 'images', 'panel.png'));
  await window.run('View: Close All Editors');
  const box = await (await window.tooltip()).boundingBox();
  await sleep(500);
  await shoot(join(root, 'docs', 'images', 'tooltip.png'), {
    clip: { x: box.x - 12, y: box.y - 12, width: 1200, height: 700 },
  });

  if (gallery) {
    await window.run('Quota: Show Quota');
    await window.row('Gemini').waitFor();
    await shoot(join(gallery, 'quick-pick.png'));
    await window.page.keyboard.press('Escape');
    await window.run('Quota: Show Panel');
    await (await window.tree()).locator('.limit').nth(1).click();
    await (await window.tree('sidebar')).locator('.limit').first().click();
    for (const name of Object.keys(THEMES)) {
      await window.chooseTheme(name);
      await sleep(3000);
      await shoot(join(gallery, `${name}.png`));
    }
  }
} finally {
  await editor.stop();
  await simulator.stop();
  sandbox.remove();
}
