/**
 * Takes the README's screenshots and the icon. Given a folder, it fills that instead with every theme, width
 * and number of accounts, in the language that follows it: `npm run screenshots -- gallery zh-cn`.
 */
import { mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { accountKeyOf } from '../src/store/keys.ts';
import { NEVER_ASKED } from '../src/store/sources.ts';
import { Store } from '../src/store/store.ts';
import { IN_CHINESE, startEditor, THEMES } from '../test/editor/workbench.js';
import { A_FEW, ACCOUNTS, seedAccounts } from '../test/simulator/accounts.js';
import { statusOf } from '../test/simulator/replies.js';
import { seedRequests } from '../test/simulator/requests.js';
import { startSimulator } from '../test/simulator/simulator.js';
import { simulatedWeek } from '../test/simulator/week.js';
import { createSandbox } from '../test/support/sandbox.js';
import { sleep } from '../test/support/wait.js';
import { root, run } from './run.js';

const [, , gallery, language] = process.argv;
const folder = gallery ?? join(root, 'docs', 'images');
const SHOW_PANEL = language ? '配额: 显示面板' : 'Quota: Show Panel';
const email = 'dev@example.com';
const now = Date.now();
const sandbox = createSandbox();
const week = simulatedWeek(now, { email, weekly: 17, fiveHours: 63, fiveHoursEnd: now + 2 * 3_600_000 });
await week.writeHistory(sandbox.store);
const simulator = await startSimulator(sandbox, {
  product: 'demo',
  summary: week.summaryAt(now),
  status: statusOf(email, 'Pro'),
});
const editor = await startEditor(sandbox, {
  settings: { 'workbench.colorTheme': 'Default Dark Modern' },
  ...(language && IN_CHINESE),
});

async function shoot(window, name, options) {
  await sleep(1200);
  await window.page.screenshot({ path: join(folder, `${name}.png`), ...options });
}

async function shootTooltip(window, name) {
  const { x, y } = await (await window.tooltip()).boundingBox();
  await shoot(window, name, { clip: { x: x - 12, y: y - 12, width: 2000, height: 2000 } });
  await window.page.mouse.move(0, 0);
}

async function shootSpending(window, name) {
  const card = (await window.tree()).locator('.card.spending');
  await card.scrollIntoViewIfNeeded();
  await sleep(1200);
  await card.screenshot({ path: join(folder, `${name}.png`) });
}

/** A reserve and a recording need a real connection, so Claude Code's figures are put where its own reports would be. */
function seedWithReserve(accounts) {
  for (const args of [
    ['connect', 'claude'],
    ['reserve', 'claude', '15'],
    ['projects', 'on', 'claude'],
  ])
    run(process.execPath, [join(root, 'dist', 'cli.cjs'), ...args, '--yes'], {
      env: sandbox.env,
      stdio: 'pipe',
    });
  seedAccounts(
    sandbox.store,
    now,
    accounts.map((each) => (each.provider === 'claude' ? { ...each, source: 'feed' } : each)),
  );
  const store = new Store(sandbox.store);
  store.reserves.noteLook('claude.feed');
  store.sources.write('claude.feed', {
    ...NEVER_ASKED,
    seen: [accountKeyOf('claude', null)],
  });
  seedRequests(store, 'claude.feed', accountKeyOf('claude', null));
}

async function forReadme(window) {
  const icon = await editor.browser.newPage({ viewport: { width: 128, height: 128 } });
  await icon.setContent(`<body style="margin:0">${readFileSync(join(root, 'media', 'icon.svg'), 'utf8')}`);
  await icon.screenshot({ path: join(root, 'media', 'icon.png'), omitBackground: true });

  seedWithReserve(A_FEW);
  await (await window.tree('sidebar')).getByText('DeepSeek').waitFor();
  await (await window.tree()).evaluate('document.activeElement.blur()');
  await shoot(window, 'panel');
  await shootSpending(window, 'projects');
  await window.run('View: Close All Editors');
  await shootTooltip(window, 'tooltip');
}

async function forGallery(window) {
  const sidebar = await window.tree('sidebar');
  await shoot(window, '1-dark');
  seedWithReserve(ACCOUNTS.slice(0, 2));
  await shoot(window, '3-dark');
  await shootTooltip(window, '3-tooltip');
  await shootSpending(window, '3-projects');
  await (await window.tree()).locator('.share').first().click();
  await shoot(window, '3-project-opened');
  await sidebar.locator('.limit').first().click();
  await (await window.tree()).locator('.ranges button[value="30"]').first().click();
  await (await window.tree()).locator('.ranges button[value="7"]').nth(1).click();
  await sidebar.locator('.group').last().click({ button: 'right' });
  await shoot(window, '3-opened');
  await window.page.keyboard.press('Escape');
  await sidebar.locator('.limit').first().click();
  await window.run('View: Close All Editors');
  await window.run(SHOW_PANEL);

  seedAccounts(sandbox.store, now, ACCOUNTS.slice(2));
  await shoot(window, '12-dark');
  await shootTooltip(window, '12-tooltip');
  await window.statusItem.click();
  await shoot(window, '12-quick-pick');
  await window.page.keyboard.press('Escape');
  await window.resizeSidebar(250);
  for (const name of Object.keys(THEMES).slice(1)) {
    await window.chooseTheme(name);
    await sidebar.locator(`body[data-vscode-theme-kind="${name}"]`).waitFor();
    await shoot(window, `12-${name}`);
    await shootSpending(window, `12-projects-${name}`);
    await (await window.tree()).evaluate('scrollTo(0, 0)');
  }
  await window.page.setViewportSize({ width: 640, height: 900 });
  await shootSpending(window, '12-projects-narrow');
}

try {
  mkdirSync(folder, { recursive: true });
  const window = await editor.open({
    viewport: { width: 1366, height: 768 },
    deviceScaleFactor: gallery ? 1 : 1.5,
    ...(language && { locale: 'zh-CN' }),
  });
  await window.expectStatus(/Gemini 17%/);
  await window.showSidebar();
  await window.resizeSidebar(300);
  await window.run(SHOW_PANEL);
  await window.tree();
  await window.page.mouse.move(0, 0);
  await (gallery ? forGallery : forReadme)(window);
} finally {
  await editor.stop();
  await simulator.stop();
  sandbox.remove();
}
