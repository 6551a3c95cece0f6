import assert from 'node:assert/strict';
import { join } from 'node:path';
import { runAlertCommand } from '../../src/monitor/alert-command.ts';
import { Alerter } from '../../src/monitor/alerter.ts';
import { systemProcesses } from '../../src/platform/processes/index.ts';
import { newAmount } from '../../src/quota/model.ts';
import { alertReportsOf } from '../../src/view/alert-report.ts';
import { settingsFrom } from '../../src/view/settings.ts';
import { recordingCommand } from '../support/alert-command.js';
import { cli, editorSets, startCli } from '../support/cli.js';
import { fakeClock } from '../support/clock.js';
import { DAY, group, limit, MINUTE, NOW, scene } from '../support/data.js';
import { afterTest, sandbox } from '../support/hooks.js';
import { codexHasUsed, connectCodex } from '../support/reserve.js';
import { desk } from '../support/desk.js';
import { readingOf } from '../support/scripted-source.js';
import { eventually } from '../support/wait.js';
import { openWindow } from '../support/window.js';

const AWAY = { 'alerts.command': ['notify'], isWatched: false };
const left = (percent) => readingOf('a@example.com', percent);

describe('the alert command', () => {
  it('gets each alert once while everyone is away, and a window still shows it later', async () => {
    const second = { ...AWAY };
    const { read } = desk(AWAY, second, AWAY);
    await read(left(50));
    assert.deepEqual(await read(left(0)), ['sends Quota Glance: Gemini is used up.']);
    assert.deepEqual(await read(left(100)), ['sends Quota Glance: Gemini is available again.']);
    second.isWatched = true;
    assert.deepEqual(await read(left(99)), ['1 shows available']);
  });

  it('hears of a reset from a tool that is silent while it is idle, once nothing else stops it', async () => {
    await cli(['connect', 'claude', '--yes']);
    const clock = fakeClock(Date.now());
    const window = openWindow({ clock, settings: { 'antigravity.source': 'off' } });
    const heard = [];
    const alerter = new Alerter({
      ...window,
      clock,
      settings: () => settingsFrom((name) => AWAY[name]).alerts,
      isWatched: () => false,
      send: (command, alerts) =>
        heard.push(...alertReportsOf(alerts, [], scene([], {}, clock.now())).map(({ message }) => message)),
    });
    afterTest(() => alerter.dispose());
    async function after(ms) {
      clock.jump(ms);
      await window.settle();
      for (let count = 0; count < 3; count++) await alerter.check();
      return heard.splice(0);
    }
    const spentFor = (hours) => ({
      used_percentage: 100,
      resets_at: Math.round(clock.now() / 1000) + hours * 3600,
    });
    const input = JSON.stringify({ rate_limits: { five_hour: spentFor(1), seven_day: spentFor(30) } });
    await cli(['feed', 'claude'], { input });

    assert.deepEqual([await after(2 * MINUTE), await after(DAY)], [[], []]);
    assert.deepEqual(await after(DAY), [
      'Quota Glance: Claude Code has reset, and should be available again.',
    ]);
    assert.deepEqual(await after(DAY), []);
  });

  it('is left to an editor that has one, and gets no backlog when it is first set', async () => {
    const mine = { isWatched: false };
    const { read } = desk(mine);
    await read(left(50));
    await read(left(10));
    Object.assign(mine, AWAY);
    assert.deepEqual(await read(left(9)), []);

    delete mine['alerts.command'];
    editorSets(AWAY, 'Other');
    assert.deepEqual(await read(left(0)), []);
    Object.assign(mine, AWAY);
    assert.deepEqual(await read(left(0)), ['sends Quota Glance: Gemini is used up.']);
  });

  it("gets a vendor's text as one line that is no option, and no shell reads it", async () => {
    const { read } = desk(AWAY);
    const named = (percent) =>
      readingOf('a', 0, { groups: [group('--config=$(touch x)\n@file', limit(percent))] });
    await read(named(50));
    const [line] = await read(named(0));
    assert.equal(line, 'sends Quota Glance: --config=$(touch x) @file is used up.');

    const { command, runs } = recordingCommand();
    const alert = { kind: 'low', message: `${line} "; & | %PATH% é` };
    await runAlertCommand([...command, '--mine', '*'], alert);
    assert.deepEqual(runs(), [{ args: ['--mine', '*', alert.message], input: alert }]);
  });

  it('is ended at the deadline, with what it has started', async () => {
    const script = sandbox.write(
      'hang.sh',
      `"${process.execPath}" -e 'setInterval(() => {}, 1000)' "$0" & wait`,
    );
    await assert.rejects(
      runAlertCommand(['/bin/sh', script], { message: 'Hi' }, 1000),
      /did not end within 1 seconds/,
    );
    const isLeft = ({ commandLine }) => commandLine.includes(script);
    await eventually(async () =>
      assert.deepEqual((await systemProcesses().find([process.execPath])).filter(isLeft), []),
    );
  });

  it('names the cause when it fails', async () => {
    const run = (...command) => runAlertCommand(command, { message: 'Hi' });
    await assert.rejects(
      run(join(sandbox.home, 'gone')),
      /gone failed \(no such file.*quotaGlance\.alerts\.command/,
    );
    await assert.rejects(
      run(process.execPath, '-e', 'console.error("No topic"); process.exit(7)'),
      /exit code 7: No topic/,
    );
    const mistakes = [['a', 'b'], [], undefined, 'notify-send -u low', ['a', 1], ['']].map(
      (value) => settingsFrom(() => value).commandMistake !== null,
    );
    assert.deepEqual(mistakes, [false, false, false, true, true, true]);
  });

  it('runs once among several --watches, with the alert as JSON', async () => {
    const { run } = await connectCodex(50);
    await run('reserve', 'codex', '30', '--yes');
    const { command, runs } = recordingCommand();
    editorSets({ 'alerts.command': command });
    const watches = [startCli(['--watch', '--json']), startCli(['--watch', '--line'])];
    await eventually(() => assert.ok(watches.every(({ stdout }) => stdout)));
    codexHasUsed(75);
    await eventually(() => assert.equal(runs().length, 1), 40_000);
    codexHasUsed(76);
    await eventually(() => assert.match(watches[0].stdout, /"remainingPercent":24/));
    for (const { child, code } of watches) (child.kill(), await code);

    const [{ args, input }, ...more] = runs();
    const { message, account, ...rest } = input;
    assert.match(message, /^Quota Glance: Your 30% reserve is reached\. Codex’s 5-hour limit has 25% left/);
    assert.deepEqual([args, more, account.reservePercent], [[message], [], 30]);
    assert.deepEqual(rest, { version: 1, kind: 'reserve', group: 'codex', limit: 'codex-300m' });
  });
});

describe('something that is about to lapse unused', () => {
  const holding = (remaining, expiresAt) =>
    readingOf('a@example.com', 80, {
      credits: [{ label: 'Limit resets', ...newAmount({ remaining }), expiresAt }],
    });

  it('is said once, three days before, and again for the next to expire', async () => {
    const { read, clock } = desk({ ...AWAY, isWatched: true });
    assert.deepEqual(await read(holding(2, NOW + 4 * DAY)), []);
    clock.jump(DAY);
    assert.deepEqual(await read(holding(2, NOW + 4 * DAY)), [
      '0 shows expiring',
      'sends Quota Glance: Test · a@example.com has 2 unused in “Limit resets”. The first of that expires Tue 12:00.',
    ]);
    assert.deepEqual(await read(holding(2, NOW + 4 * DAY)), []);
    assert.equal((await read(holding(1, NOW + 3 * DAY))).length, 2);
  });

  it('is not said of what is used up, gone or has no amount, or when it is turned off', async () => {
    const settings = { isWatched: true };
    const { read } = desk(settings);
    for (const reading of [holding(0, NOW + DAY), holding(2, NOW), holding(null, NOW + DAY)])
      assert.deepEqual(await read(reading), []);
    settings['alerts.expiryDays'] = 0;
    assert.deepEqual(await read(holding(2, NOW + DAY)), []);
  });
});
