import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { recordingCommand } from '../support/alert-command.js';
import { textOf } from '../support/claude.js';
import { cli, feedClaude, signInCodex, startProgram } from '../support/cli.js';
import { DAY, HOUR } from '../support/data.js';
import { sandbox } from '../support/hooks.js';
import { codexHasUsed, connectCodex } from '../support/reserve.js';
import { eventually } from '../support/wait.js';
import { editorForTest, leaveScreenshot } from './fixture.js';

const NO_ANTIGRAVITY = { 'quotaGlance.antigravity.source': 'off' };
const expectText = (part, pattern) =>
  eventually(async () => assert.match((await part.innerText()).replace(/\s+/g, ' '), pattern));

describe('a reserve in the editor', () => {
  it("is set from Codex's row, awaits trust, alerts when it is reached, is lifted with a click and is removed", async function () {
    const { hooksFile, submit } = await connectCodex(50, { trust: 'untrusted' });
    const { command, runs } = recordingCommand();
    const settings = { ...NO_ANTIGRAVITY, 'quotaGlance.alerts.command': command };
    const window = await (await editorForTest(this.test, { settings })).open();
    await window.expectStatus(/^Codex 50%/);
    const tree = await window.showSidebar();
    await tree.locator('.account').click({ button: 'right' });
    await window.chooseInMenu('Keep a Reserve');
    await window.pick('Keep Some of Every Limit');
    await window.type('Keep a Reserve', '30');
    await window.pick('Stop at the Reserve');
    await window.dialog.getByText('Codex refuses a new prompt').waitFor();
    assert.ok(!existsSync(hooksFile));
    await window.press('Keep a Reserve');
    await expectText(tree.locator('main'), /Your 30% reserve is not in force\..*type \/hooks/);

    // The row's own button may go before it is clicked, since the stand-in's new script looks like a new sign-in.
    const warning = await window.toast('not in force');
    codexHasUsed(50);
    await warning.getByRole('button', { name: 'Check Again' }).click();
    await tree.getByText('not in force').waitFor({ state: 'detached' });
    await tree.locator('.limit .kept').first().waitFor();

    codexHasUsed(75);
    await window.run('Quota: Refresh');
    await window.expectStatus(/^Codex reserve reached/);
    assert.match((await submit()).stdout, /"decision":"block"/);
    const alert = await window.toast('Your 30% reserve is reached');
    await alert.getByRole('button', { name: 'Use the Reserve' }).click();
    await window.toast(/The reserve of Codex’s 5-hour limit may be used until/);
    await window.expectStatus(/^Codex 25%/);
    assert.equal((await submit()).stdout, '');
    await eventually(() =>
      assert.deepEqual(
        runs().map(({ input }) => input.kind),
        ['reserve'],
      ),
    );

    await window.run('Quota: Remove the Reserve');
    await window.pick('Codex');
    await window.press('Remove');
    await eventually(() => assert.ok(!existsSync(hooksFile)));
  });

  it('is set for Claude Code from the palette, lifted from its row, and undone by Disconnect', async function () {
    const file = sandbox.write('.claude/settings.json', '{ "model": "opus" }');
    const window = await (await editorForTest(this.test, { settings: NO_ANTIGRAVITY })).open();
    await window.expectStatus(/^Quota$/);
    await window.run('Quota: Keep a Reserve');
    await window.toast('Connect one of them first');

    await cli(['connect', 'claude', '--yes']);
    await feedClaude(92, Date.now() + HOUR);
    await window.expectStatus(/^Claude Code 8%$/);
    await window.run('Quota: Keep a Reserve');
    await window.pick('Claude Code');
    await window.pick('Something Else');
    await window.pick('Keep Some of the 5-Hour Limit');
    await window.type('Keep a Reserve', '10');
    await window.pick('Let the Week Be Used at Any Pace');
    await window.pick('Wait at the Reserve');
    await window.dialog.getByText('Keeping 10% of the 5-hour limit. At the reserve, work waits').waitFor();
    await window.press('Keep a Reserve');
    await window.toast('not yet confirmed');
    const tree = await window.showSidebar();
    await expectText(tree.locator('.banner'), /Claude Code’s 5-hour limit has reached your reserve/);
    await tree.getByRole('button', { name: 'Use the Reserve' }).click();
    await expectText(tree.locator('main'), /8% .*Using the reserve/);

    await window.run('Quota: Disconnect');
    await window.pick('Claude Code');
    await window.dialog.getByText('Your reserve is removed').waitFor();
    await window.press('Disconnect');
    await eventually(() => assert.equal(textOf(file), '{ "model": "opus" }'));
  });
});

describe('a week that is spread over its days, in the editor', () => {
  it('is chosen by name, makes a request wait, lists that stop, and is lifted for today', async function () {
    const { commandFor } = await connectCodex(20);
    // It is half way through the week's second day, so two sevenths may be used.
    const resetsAt = Math.round((Date.now() + 5.5 * DAY) / 1000);
    const hours = {
      usedPercent: 20,
      windowDurationMins: 300,
      resetsAt: Math.round((Date.now() + HOUR) / 1000),
    };
    const secondary = { usedPercent: 30, windowDurationMins: 10_080, resetsAt };
    signInCodex(
      '.codex',
      'codex@example.com',
      { primary: hours, secondary },
      { script: { trust: 'trusted' } },
    );
    const window = await (await editorForTest(this.test, { settings: NO_ANTIGRAVITY })).open();
    await window.expectStatus(/^Codex 70%/);
    const tree = await window.showSidebar();
    await window.run('Quota: Keep a Reserve');
    await window.pick('Codex');
    await window.row('Never Pay Extra').waitFor();
    await leaveScreenshot({ title: 'the named reserves' }, window.page);
    await window.pick('Spread the Week over Its Days');
    await window.pick('Wait at the Reserve');
    await window.press('Keep a Reserve');
    await window.expectStatus(/^Codex reserve reached/);

    const hook = startProgram(commandFor('PreModelRequest'), [], { shell: true });
    hook.child.stdin.end('{"model":"gpt-6"}');
    await expectText(
      tree.locator('main'),
      /Today’s share of the week is used\..*Spreading the week over its days: in force.*Last stop.*made to wait/,
    );
    await tree.locator('.limit').first().click();
    await tree.getByText('You keep 71% for the week’s later days').waitFor();
    await leaveScreenshot({ title: 'a day’s share that is used' }, window.page);
    assert.equal(hook.child.exitCode, null);
    await tree.getByRole('button', { name: 'Use the Reserve' }).first().click();
    assert.equal(await hook.code, 0);
    await expectText(tree.locator('main'), /70% .*Using the reserve/);
  });
});

describe('the alert command in the editor', () => {
  it("can be tried, hears of a banked reset that is about to lapse, and is not a repository's to set", async function () {
    const credits = [{ status: 'available', expiresAt: Math.round((Date.now() + DAY) / 1000) }];
    await connectCodex(50, { rateLimitResetCredits: { availableCount: 1, credits } });
    const { command, runs } = recordingCommand();
    sandbox.write(
      'project/.vscode/settings.json',
      JSON.stringify({ 'quotaGlance.alerts.command': [...command, 'planted'] }),
    );
    const settings = { ...NO_ANTIGRAVITY, 'quotaGlance.alerts.command': command };
    const editor = await editorForTest(this.test, { settings });
    const window = await editor.open({ query: `?folder=${join(sandbox.home, 'project')}` });
    await window.expectStatus(/^Codex 50%/);
    await window.run('Quota: Try the Alert Command');
    await window.toast('ended without an error');
    await window.toast(/has 1 unused in “Limit resets”/);
    await eventually(() =>
      assert.deepEqual(
        runs()
          .map(({ args, input }) => [input.kind, args.length])
          .sort(),
        [
          ['expiring', 1],
          ['test', 1],
        ],
      ),
    );
  });
});
