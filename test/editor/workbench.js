/** Drives the real workbench in Chromium, as a user would. */
import assert from 'node:assert/strict';
import { randomUUID } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { chromium } from 'playwright-core';
import { findProgram } from '../../scripts/find-program.js';
import { startCodeServer } from '../hosts/code-server.js';
import { eventually, sleep } from '../support/wait.js';

export const HOST = process.env.EDITOR_HOST ?? 'oldest';
export const STATUS_ITEM = '.statusbar-item[id^="quota-glance.quota-glance."]';
/** By the class that a webview gets in each. */
export const THEMES = {
  'vscode-dark': 'Dark Modern',
  'vscode-light': 'Light Modern',
  'vscode-high-contrast': 'Dark High Contrast',
  'vscode-high-contrast-light': 'Light High Contrast',
};

/** The editor changes language only with a language pack installed. An empty one leaves its own menus in English. */
export const IN_CHINESE = {
  args: ['--locale', 'zh-cn'],
  beforeStart({ userData }) {
    const main = join(userData, 'main.i18n.json');
    writeFileSync(main, '{"contents":{}}');
    const pack = {
      hash: 'empty',
      label: '中文',
      extensions: [{ extensionIdentifier: { id: 'test.pack' }, version: '1.0.0' }],
      translations: { vscode: main },
    };
    writeFileSync(join(userData, 'languagepacks.json'), JSON.stringify({ 'zh-cn': pack }));
  },
};

const executablePath =
  process.env.CHROMIUM_PATH ?? findProgram('chromium', 'chromium-browser', 'google-chrome');

export function launchBrowser(env) {
  if (!executablePath) throw new Error('Chromium is not on PATH. Install it, or set CHROMIUM_PATH.');
  const loopbackOnly =
    '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE 127.0.0.2, EXCLUDE localhost';
  return chromium.launch({
    executablePath,
    env,
    args: ['--disable-background-networking', '--disable-quic', loopbackOnly],
  });
}

export async function startEditor(
  sandbox,
  { host = HOST, settings, env, trust = false, args = [], ...options } = {},
) {
  const password = randomUUID();
  const flags = [...args, ...(trust ? [] : ['--disable-workspace-trust'])];
  const serverOptions = { host, folder: sandbox.folder, password, settings, args: flags, ...options };
  let server = await startCodeServer({ ...serverOptions, env: { ...sandbox.env, ...env } });
  const browser = await launchBrowser(sandbox.env);
  return {
    ...server,
    browser,

    /** Each window has a browser context of its own; webviews are unreliable in a shared one. */
    async open({ query = '', prepare, ...contextOptions } = {}) {
      const permissions = ['clipboard-read', 'clipboard-write'];
      const context = await browser.newContext({
        viewport: { width: 1280, height: 800 },
        timezoneId: 'UTC',
        locale: 'en-GB',
        permissions,
        ...contextOptions,
      });
      context.setDefaultTimeout(30_000);
      await context.request.post(`${server.url}/login`, { form: { password }, maxRedirects: 0 });
      const page = await context.newPage();
      await prepare?.(page);
      await page.goto(`${server.url}/${query}`);
      return new Window(page);
    },
    /** The same address and editor with other variables, as a container is after a rebuild. */
    async restart(changed) {
      await server.stop();
      const same = { ...serverOptions, port: new URL(server.url).port, extensions: [] };
      server = await startCodeServer({ ...same, env: { ...sandbox.env, ...env, ...changed } });
    },
    async stop() {
      await browser.close();
      await server.stop();
    },
  };
}

export class Window {
  constructor(page) {
    this.page = page;
    this.statusItem = page.locator(STATUS_ITEM);
    this.toasts = page.locator('.notification-toast');
    this.quickInput = page.locator('.quick-input-widget');
    this.dialog = page.locator('.monaco-dialog-box');
  }

  async expectStatus(pattern, timeoutMs = 40_000) {
    await eventually(
      async () => assert.match((await this.statusItem.textContent()).trim(), pattern),
      timeoutMs,
    );
  }

  /** Only opening the palette is tried again, so that no command runs twice. */
  async run(title) {
    const input = this.quickInput.locator('.quick-input-box input');
    const focused = this.quickInput.locator('.monaco-list-row.focused', { hasText: title });
    const soon = { timeout: 3000 };
    await eventually(async () => {
      // From inside a webview a key takes a detour, and one that is loading takes the focus back.
      await this.page.locator('.part.statusbar').focus();
      await this.page.keyboard.press('F1');
      await input.fill(`>${title}`, soon);
      await this.row(title).waitFor(soon);
      for (let step = 0; step < 5 && !(await focused.isVisible()); step++)
        await input.press('ArrowDown', soon);
      await focused.waitFor(soon);
    }, 60_000);
    await this.page.keyboard.press('Enter');
  }

  row(text) {
    return this.quickInput.locator('.monaco-list-row:visible', { hasText: text }).first();
  }

  /** A list has only the rows that are scrolled into view. */
  async pick(text) {
    const row = this.row(text);
    await eventually(async () => {
      await row.waitFor({ timeout: 1500 }).catch(async (error) => {
        await this.quickInput.locator('.quick-input-box input').press('PageDown', { timeout: 500 });
        throw error;
      });
    }, 30_000);
    await row.click();
  }

  async type(title, text) {
    await this.quickInput.locator('.quick-input-title', { hasText: title }).waitFor();
    await this.quickInput.locator('.monaco-list-row:visible').first().waitFor({ state: 'hidden' });
    await this.quickInput.locator('.quick-input-box input').fill(text);
    await this.page.keyboard.press('Enter');
  }

  press(button) {
    return this.dialog.getByRole('button', { name: button, exact: true }).click();
  }

  async toast(pattern) {
    const toast = this.toasts.filter({ hasText: pattern }).first();
    await toast.waitFor();
    return toast;
  }

  /** Agrees to "open the external website?", and returns the new tab. */
  async openExternal() {
    const [tab] = await Promise.all([this.page.context().waitForEvent('page'), this.press('Open')]);
    return tab;
  }

  async tooltip() {
    const hover = this.page.locator('.monaco-hover', { has: this.page.locator('hr') });
    await eventually(async () => {
      await this.page.mouse.move(400, 300);
      await this.statusItem.hover();
      await hover.waitFor({ timeout: 3000 });
    });
    return hover;
  }

  /** The frame of the tab's tree, or the sidebar's. */
  tree(place = 'tab') {
    return eventually(async () => {
      for (const frame of this.page.frames()) {
        // A frame that is between two pages never answers.
        if (await Promise.race([frame.locator(`body.${place} main > *`).count(), sleep(2000)])) return frame;
      }
      throw new Error(`The ${place}'s webview has not loaded`);
    }, 40_000);
  }

  async showSidebar() {
    await this.run('View: Show Quota Glance');
    return this.tree('sidebar');
  }

  resizeSidebar(width) {
    const { mouse } = this.page;
    const sidebar = this.page.locator('.part.sidebar');
    return eventually(async () => {
      const before = await sidebar.boundingBox();
      await mouse.move(before.x + before.width, 400);
      await mouse.down();
      await mouse.move(before.x + width, 400, { steps: 4 });
      await mouse.up();
      await mouse.move(0, 0);
      assert.ok(Math.abs((await sidebar.boundingBox()).width - width) <= 2);
    });
  }

  /** Chooses from the open context menu, which ignores a click until the pointer has rested on it. */
  async chooseInMenu(title) {
    const item = this.page.getByRole('menuitem', { name: title });
    await item.waitFor();
    await eventually(async () => {
      if (await item.isVisible()) await item.click({ timeout: 3000 });
      await item.waitFor({ state: 'hidden', timeout: 1000 });
    });
  }

  clipboard() {
    return this.page.evaluate(() => navigator.clipboard.readText());
  }

  /** The whole text of the active editor, of which the page holds only the visible lines. */
  async editorText(pattern) {
    await this.page.locator('.editor-instance .view-lines', { hasText: pattern }).click();
    // What was copied before must not pass for it.
    await this.page.evaluate(() => navigator.clipboard.writeText(''));
    return eventually(async () => {
      await this.page.keyboard.press('ControlOrMeta+A');
      await this.page.keyboard.press('ControlOrMeta+C');
      const text = await this.clipboard();
      assert.match(text, /\n/);
      return text;
    });
  }

  /** Through the editor, which here does not notice a change to the file. */
  async configure(changed) {
    await this.run('Preferences: Open User Settings (JSON)');
    const before = JSON.parse(await this.editorText('telemetry'));
    await this.page.evaluate(
      (text) => navigator.clipboard.writeText(text),
      JSON.stringify({ ...before, ...changed }),
    );
    await this.page.keyboard.press('ControlOrMeta+V');
    await this.page.locator('.editor-instance .view-lines', { hasText: '{"' }).waitFor();
    const unsaved = this.page.locator('.tab.dirty[data-resource-name="settings.json"]');
    await this.page.keyboard.press('ControlOrMeta+S');
    await unsaved.waitFor({ state: 'detached' });
  }

  async chooseTheme(kind) {
    await this.run('Preferences: Color Theme');
    await this.row('Modern').waitFor();
    await this.quickInput.locator('.quick-input-box input').fill(THEMES[kind]);
    await this.pick(THEMES[kind]);
    await this.quickInput.waitFor({ state: 'hidden' });
  }

  /** The editor writes its state a moment late. Its own command waits for that; the browser's reload loses it. */
  async reload() {
    await Promise.all([
      this.page.waitForEvent('load', { timeout: 90_000 }),
      this.run('Developer: Reload Window'),
    ]);
    await this.statusItem.waitFor();
  }
}
