import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { root } from '../../scripts/run.js';
import { Inbox } from '../../src/feed/inbox.ts';
import { ingest } from '../../src/feed/ingest.ts';
import { writeLauncher } from '../../src/install/launcher.ts';
import { Profiles } from '../../src/profiles/profiles.ts';
import { agyFeed } from '../../src/providers/antigravity/agy-feed.ts';
import { summaryOf } from '../simulator/replies.js';
import { percents, simulate } from '../support/antigravity.js';
import { forbidMods } from '../support/claude.js';
import { bundleFolder, cli, cliAccounts, runProgram } from '../support/cli.js';
import { HOUR, MINUTE } from '../support/data.js';
import { sandbox } from '../support/hooks.js';
import { user } from '../support/user.js';
import { eventually } from '../support/wait.js';
import { openWindow } from '../support/window.js';

const resets_at = Math.round((Date.now() + 2 * HOUR) / 1000);
const input = (used, session_id = 'session-one') =>
  JSON.stringify({
    session_id,
    cwd: '/secret/project',
    rate_limits: {
      five_hour: { used_percentage: used, resets_at },
      seven_day: { used_percentage: 44, resets_at },
    },
  });
const feed = (text, options) => cli(['feed', 'claude'], { input: text, ...options });
const stored = async () => percents((await cliAccounts(['--provider', 'claude']))[0]);

describe('the feed command', () => {
  it('prints a short line, and stores the quota fields and nothing else', async () => {
    assert.deepEqual(await feed(input(18.5)), { stdout: '5h 82% left · 7d 56% left\n', stderr: '', code: 0 });
    assert.deepEqual(await stored(), [56, 81.5]);
    assert.doesNotMatch(sandbox.storedText(), /secret|session-one/);
  });

  it('shows in a window only once connected, and then as it arrives', async () => {
    const window = openWindow({ settings: { 'antigravity.source': 'off' } });
    await feed(input(10));
    assert.deepEqual(await window.settle(), []);
    await window.logIn('claude', user());
    await feed(input(20));
    await eventually(() => assert.deepEqual(window.accounts().map(percents), [[56, 80]]));
  });

  it('ends with the newest figure of several terminals at once', async () => {
    await Promise.all([12, 31, 7, 25, 30].map((used) => feed(input(used, `terminal-${used}`))));
    assert.deepEqual(await stored(), [56, 69]);
  });

  it('never fails, and erases nothing, whatever it is given', async () => {
    await feed(Buffer.from(`\uFEFF${input(10)}\r\n`, 'utf16le'));
    for (const text of [
      '',
      '{"rate_limits":',
      '[]',
      '{}',
      '['.repeat(100_000),
      ' '.repeat(8e6) + input(99),
      null,
    ]) {
      const { code, stderr } = await feed(text);
      assert.deepEqual([code, stderr], [0, '']);
    }
    assert.deepEqual(await stored(), [56, 90]);
  });

  it('says why it stored nothing, when asked with --debug', async () => {
    const debug = (input, env) => cli(['feed', 'claude', '--debug'], { input, env });
    const blocked = { QUOTA_GLANCE_HOME: join(sandbox.write('obstacle', ''), 'store') };
    for (const [{ code, stderr }, cause] of [
      [await debug('{"rate_limits":'), /reply from Claude Code/],
      [await debug(' '.repeat(2e6)), /more than 1 MB/],
      [await debug(input(10), blocked), /cannot be written/],
      [await debug(input(10)), /^$/],
    ]) {
      assert.match(stderr, cause);
      assert.equal(code, 0);
    }
  });

  it('takes the input that waited while it was starved of the processor', async () => {
    const args = [
      '--require',
      join(root, 'test/support/starve.cjs'),
      join(bundleFolder, 'cli.cjs'),
      'feed',
      'claude',
    ];
    assert.match((await runProgram(process.execPath, args, { input: input(18) })).stdout, /^5h 82% left/);
  });

  it('prints its line where the store cannot be written', async () => {
    const env = { QUOTA_GLANCE_HOME: join(sandbox.write('obstacle', ''), 'store') };
    assert.deepEqual(await feed(input(10), { env }), {
      stdout: '5h 90% left · 7d 56% left\n',
      stderr: '',
      code: 0,
    });
  });

  it("is one more source of Antigravity's account, under the local server's names", async () => {
    const now = Date.now();
    const server = await simulate({ summary: summaryOf({ now }) });
    const window = openWindow();
    await window.logIn('antigravity', user(), 'feed');
    await window.settle();
    const feedAgy = (email, figures) => {
      const buckets = summaryOf({ now, ...figures }).response.groups.flatMap((group) => group.buckets);
      const quota = Object.fromEntries(
        buckets.map((each) => [
          each.bucketId,
          { remaining_fraction: each.remainingFraction, reset_time: each.resetTime },
        ]),
      );
      return cli(['feed', 'agy'], { input: JSON.stringify({ email, quota }) });
    };
    const rows = async () =>
      (await window.settle()).map((each) => [each.source, each.groups[1].label, percents(each)[1]]);

    await feedAgy('simulated@example.com', { fiveHours: 60 });
    assert.deepEqual(await rows(), [['feed', 'Claude and GPT models', 60]]);
    await server.set({ summary: summaryOf({ now, fiveHours: 55 }) });
    await window.refresh();
    await feedAgy('other@example.com', { fiveHours: 1 });
    assert.deepEqual(await rows(), [
      ['local', 'Claude and GPT models', 55],
      ['feed', '3p', 1],
    ]);
  });
});

describe("agy's accounts", () => {
  /** Plays `[terminal, account, minutes ago]`, and gives the current accounts and the remembered ones. */
  async function play(...reports) {
    const window = openWindow();
    await window.logIn('antigravity', user(), 'feed');
    const profiles = new Profiles(agyFeed.tool, window.store);
    for (const [session_id, email, minutesAgo = 0] of reports) {
      const at = Date.now() - minutesAgo * MINUTE;
      const data = { session_id, email, quota: { 'gemini-5h': { remaining_fraction: 0.5 } } };
      ingest(new Inbox(agyFeed, window.store), profiles.own(), agyFeed.parse(data, at), at);
    }
    await window.settle();
    return [window.accounts(), window.remembered()].map((all) => all.map(({ account }) => account).sort());
  }

  it('remembers the one that a terminal is switched from', async () =>
    assert.deepEqual(await play(['one', 'a'], ['one', 'b']), [['b'], ['a']]));
  it('does so for a terminal with no id', async () =>
    assert.deepEqual(await play([null, 'a'], [null, 'b']), [['b'], ['a']]));
  it('remembers that of a terminal that has fallen silent', async () =>
    assert.deepEqual(await play(['one', 'a', 30], ['two', 'b']), [['b'], ['a']]));
  it('keeps both current while two terminals are open, even if one only repeats itself', async () =>
    assert.deepEqual(await play(['one', 'a', 30], ['two', 'b', 2], ['one', 'a']), [['a', 'b'], []]));
});

if (process.platform !== 'win32') {
  describe("the command in the tool's settings", () => {
    async function commandAfter(earlier) {
      forbidMods(sandbox);
      const file = sandbox.write(
        '.claude/settings.json',
        JSON.stringify(earlier ? { statusLine: { type: 'command', command: earlier } } : {}),
      );
      await openWindow().logIn('claude', user());
      const { command } = JSON.parse(readFileSync(file, 'utf8')).statusLine;
      assert.ok(!command.includes(bundleFolder));
      return command;
    }
    async function connect(earlier) {
      const command = await commandAfter(earlier);
      return (text, env) =>
        runProgram('/bin/sh', ['-c', command], { input: text, env: { QUOTA_GLANCE_HOME: '', ...env } });
    }
    const loseRuntime = (earlierCommand) =>
      writeLauncher(
        {
          path: join(sandbox.store, 'feeds', 'quota-glance-feed-claude.sh'),
          storeFolder: sandbox.store,
          runtime: '/gone/code',
          use: { kind: 'statusLine', feed: 'claude', profile: 'claude', earlierCommand },
        },
        bundleFolder,
      );

    it('runs from a path with spaces, with no node on PATH', async () => {
      const run = await connect();
      assert.match((await run(input(10), { PATH: '/nowhere' })).stdout, /5h 90%/);
      assert.deepEqual(await stored(), [56, 90]);
    });

    it("gives the user's own command the same input and prints its output, even if it fails", async () => {
      const run = await connect(`printf '[%s]' "$ELECTRON_RUN_AS_NODE"; cat; exit 3`);
      assert.deepEqual(await run(input(10)), { stdout: `[]${input(10)}`, stderr: '', code: 0 });
      assert.deepEqual(await stored(), [56, 90]);
    });

    it('does not loop through a command that calls the feed itself', async () => {
      const run = await connect(
        sandbox.write(
          'line.sh',
          `#!/bin/sh\n"${process.execPath}" "${join(bundleFolder, 'cli.cjs')}" feed claude`,
          0o755,
        ),
      );
      assert.equal((await run(input(10))).stdout, '5h 90% left · 7d 56% left\n');
    });

    /** The first of a pipeline, which is no child of the feed's. */
    const SLOW = `sh -c 'echo $$ > "$HOME/pid"; echo mine; exec sleep 600' | cat`;
    const slowPid = () =>
      eventually(() => /^(\d+)\n/.exec(readFileSync(join(sandbox.home, 'pid'), 'utf8'))[1]);
    async function assertEnds(pid) {
      const state = async () => (await runProgram('ps', ['-o', 'stat=', '-p', pid])).stdout;
      await eventually(async () => assert.match(await state(), /^\s*(Z|$)/));
    }

    for (const signal of ['SIGTERM', 'SIGKILL']) {
      it(`ends the whole of the user's own command when it is cancelled with ${signal}`, async () => {
        const child = spawn('/bin/sh', ['-c', `exec ${await commandAfter(SLOW)}`], { env: sandbox.env });
        const exited = once(child, 'exit');
        child.stdin.end(input(10));
        const pid = await slowPid();
        child.kill(signal);
        await exited;
        await assertEnds(pid);
      });
    }

    it('ends the whole of it at the deadline, and prints what it has said', async () => {
      const run = await connect(SLOW);
      assert.deepEqual(await run(input(10)), { stdout: 'mine\n', stderr: '', code: 0 });
      await assertEnds(await slowPid());
    });

    it('leaves what a finished command has started in the background', async () => {
      const run = await connect('(until [ -e go ]; do sleep 0.1; done; touch done) >/dev/null & echo mine');
      assert.equal((await run(input(10))).stdout, 'mine\n');
      sandbox.write('go', '');
      await eventually(() => assert.ok(existsSync(join(sandbox.home, 'done'))));
    });

    it("falls back to node on PATH when the editor has moved, and else to the user's own command", async () => {
      const run = await connect("echo 'mine'");
      loseRuntime("echo 'mine'");
      assert.equal((await run(input(10), { PATH: '/nowhere' })).stdout, 'mine\n');
      assert.equal((await run(input(10), { PATH: dirname(process.execPath) })).stdout, 'mine\n');
      assert.deepEqual(await stored(), [56, 90]);
    });
  });
}
