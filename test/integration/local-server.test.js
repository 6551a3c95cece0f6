import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { lsofArguments, parseLsof, parsePs } from '../../src/platform/processes/macos.ts';
import { antigravity } from '../../src/providers/antigravity/index.ts';
import { recognise } from '../../src/providers/antigravity/local/command-line.ts';
import { isAntigravityRunning } from '../../scripts/antigravity-running.js';
import { findProgram } from '../../scripts/find-program.js';
import { statusOf, summaryOf } from '../simulator/replies.js';
import { startSimulator, writeDiscoveryFile } from '../simulator/simulator.js';
import { percents, simulate } from '../support/antigravity.js';
import { catalogueWith } from '../support/catalogue.js';
import { cliAccounts } from '../support/cli.js';
import { sample } from '../support/data.js';
import { afterTest, sandbox } from '../support/hooks.js';
import { createSandbox } from '../support/sandbox.js';
import { serve } from '../support/servers.js';
import { openWindow } from '../support/window.js';

const FIGURES = [9, 63, 88, 100];
const read = async () => (await openWindow().settle())[0];

/** A window whose local source has been adjusted. */
function windowWith(changes) {
  return openWindow({
    providers: [{ ...antigravity, sources: [{ ...antigravity.sources[1], ...changes }] }],
  });
}

describe('finding the local server', () => {
  for (const product of ['app', 'ide', 'hub', 'wrapped', 'agyWithToken']) {
    it(`reads the ${product}`, async () => {
      await simulate({ product });
      const account = await read();
      assert.deepEqual(
        [account.account, account.plan, account.source, percents(account)],
        ['simulated@example.com', 'Simulated plan', 'local', FIGURES],
      );
    });
  }

  it('reads a server that has only its self-signed port, and relaxes TLS for nothing else', async () => {
    const server = await simulate({ product: 'ide', plain: false });
    assert.deepEqual(percents(await read()), FIGURES);
    await assert.rejects(fetch(`https://127.0.0.1:${server.httpsPort}`), (error) =>
      /SELF_SIGNED/.test(error.cause.code),
    );
  });

  it('sends nothing to Windsurf', async () => {
    const windsurf = await simulate({ product: 'windsurf' });
    assert.equal((await read()).problem.code, 'not-running');
    assert.deepEqual(await windsurf.requests(), []);
  });

  it('says that the app is unreadable without its discovery file', async () => {
    const app = await simulate();
    writeFileSync(app.file, '{"pid":');
    assert.equal((await read()).problem.code, 'unreadable');
  });

  it("reads a hub whose file is in the IDE's data folder", async () => {
    const hub = await simulate();
    writeDiscoveryFile(sandbox.home, JSON.parse(readFileSync(hub.file, 'utf8')), 'antigravity-ide');
    rmSync(hub.file);
    assert.deepEqual(percents(await read()), FIGURES);
  });

  it('does not call a hub whose token it lacks', async () => {
    const hub = await simulate({ product: 'tokenlessHub' });
    assert.deepEqual([(await read()).problem.code, await hub.requests()], ['unreadable', []]);
  });

  it('reads an agy that needs no token', async () => {
    await simulate({ product: 'agy', csrfToken: null });
    assert.deepEqual(percents(await read()), FIGURES);
  });

  it('asks no server outside QUOTA_GLANCE_SEARCH_IN, whether a file or the process list names it', async () => {
    const outside = createSandbox();
    afterTest(outside.remove);
    const servers = [await startSimulator(outside), await startSimulator(outside, { product: 'ide' })];
    for (const server of servers) afterTest(server.stop);
    const itsHome = { HOME: outside.home, USERPROFILE: outside.home };

    for (const env of [{}, itsHome]) {
      Object.assign(process.env, env);
      const window = openWindow();
      const reads = [
        await window.settle(),
        await window.refresh(),
        await cliAccounts(['--refresh'], { env }),
      ];
      assert.deepEqual(
        reads.map(([{ problem }]) => problem.code),
        Array(3).fill('not-running'),
      );
      assert.equal(await isAntigravityRunning(), false);
      await window.monitor.stop();
    }
    for (const server of servers) assert.deepEqual(await server.requests(), []);

    process.env.QUOTA_GLANCE_SEARCH_IN = outside.folder;
    assert.equal(await isAntigravityRunning(), true);
  });

  it('tells what is installed by its folders', () => {
    const found = () =>
      antigravity.sources.filter((each) => each.isFound?.(catalogueWith().surroundings)).map(({ id }) => id);
    sandbox.write('.gemini/settings.json', '{}');
    assert.deepEqual(found(), []);
    sandbox.write('.gemini/antigravity-ide/installation_id', '');
    assert.deepEqual(found(), ['local']);
    sandbox.write('.gemini/antigravity-cli/settings.json', '{}');
    assert.deepEqual(found(), ['local', 'feed']);
  });

  it('sends no token to a port that the pid in the file does not own', async () => {
    const stranger = await serve(() => ({ json: {} }));
    const bystander = spawn(process.execPath, ['-e', 'process.stdin.resume()']);
    afterTest(() => bystander.kill());
    writeDiscoveryFile(sandbox.home, { pid: bystander.pid, httpPort: stranger.port, csrfToken: 'secret' });
    assert.equal((await read()).problem.code, 'not-running');
    assert.deepEqual(stranger.requests, []);
  });

  it('sends no token to a program that takes the port of a server that has gone', async () => {
    const server = await simulate();
    const window = openWindow();
    await window.settle();
    await server.stop();
    const stranger = await serve(() => ({ json: {} }), { port: server.httpPort });
    const [account] = await window.refresh();
    assert.deepEqual(
      [account.stale, account.problem.code, percents(account), stranger.requests],
      [true, 'not-running', FIGURES, []],
    );
  });

  it('gets past servers that hang, refuse the token or are not ready', async () => {
    await simulate({ replies: { GetUserStatus: 'hang' } });
    await simulate({
      product: 'ide',
      replies: { GetUserStatus: { status: 401, json: sample('local-401-csrf') } },
    });
    await simulate({
      product: 'hub',
      replies: {
        GetUserStatus: { status: 500, json: { code: 'internal', message: 'error getting token source' } },
      },
    });
    await simulate({ product: 'ide' });
    assert.deepEqual(percents(await read()), FIGURES);
  });

  it('prefers a server with a summary to a quicker one without', async () => {
    await simulate({ replies: { RetrieveUserQuotaSummary: { status: 404 } } });
    await simulate({ product: 'ide' });
    assert.deepEqual(percents(await read()), FIGURES);
  });

  it('asks under its own name with both token headers, and stores and logs no token', async () => {
    const server = await simulate();
    const window = openWindow();
    await window.settle();
    for (const { headers } of await server.requests()) {
      assert.match(headers['user-agent'], /^quota-glance\/\d/);
      for (const name of ['x-codeium-csrf-token', 'x-antigravity-csrf-token'])
        assert.equal(headers[name], server.csrfToken);
    }
    assert.ok(!(sandbox.storedText() + window.logged).includes(server.csrfToken));
  });

  if (process.platform !== 'win32') {
    it('parses what the real ps and lsof print', async () => {
      const server = await simulate({ product: 'ide' });
      const output = (program, args) =>
        execFileSync(findProgram(program) ?? program, args, { encoding: 'utf8', stdio: 'pipe' });
      const [listed] = parsePs(output('ps', ['-ww', '-p', String(server.pid), '-o', 'pid=,command=']));
      assert.equal(recognise(listed).csrfToken, server.csrfToken);
      const ports = parseLsof(output('lsof', lsofArguments([server.pid, process.ppid])))
        .filter(({ pid }) => pid === server.pid)
        .map(({ port }) => port);
      assert.deepEqual(ports.sort(), [server.httpPort, server.httpsPort, server.lspPort].sort());
    });
  }
});

describe('what the local server hears', () => {
  for (const [product, options] of [['agy', { csrfToken: null }], ['agyWithToken'], ['ide'], ['hub']]) {
    it(`is no failed handshake, when the ports of the ${product} have to be told apart`, async () => {
      const server = await simulate({ product, ...options });
      assert.deepEqual(percents(await read()), FIGURES);
      assert.deepEqual((await cliAccounts(['--refresh'])).map(percents), [FIGURES]);
      assert.deepEqual(await server.handshakeErrors(), []);
    });
  }

  it('is one call from a window and no more, when it is an agy that wants its token', async () => {
    const agy = await simulate({ product: 'agy' });
    const window = openWindow();
    const reads = [await window.settle(), await window.refresh(), await window.refresh()];
    assert.deepEqual(
      [
        reads.map(([{ problem }]) => problem.code),
        (await agy.requests()).length,
        await agy.handshakeErrors(),
      ],
      [Array(3).fill('unreadable'), 1, []],
    );
  });

  it('is plain HTTP, when it has no TLS port', async () => {
    await simulate({ product: 'hub', tls: false });
    assert.deepEqual(percents(await read()), FIGURES);
  });

  for (const product of ['app', 'ide']) {
    it(`is no broken handshake, when the ${product} is busy and its plain port answers first`, async () => {
      const server = await simulate({ product, holdsHandshakes: true, replyDelayMs: 400 });
      assert.deepEqual([percents(await read()), await server.handshakeErrors()], [FIGURES, []]);
    });
  }

  it('is no broken handshake, when a read is given up in the middle of one', async () => {
    const server = await simulate({ plain: false, holdsHandshakes: true });
    const [account] = await windowWith({ deadlineMs: 1500 }).settle();
    assert.deepEqual([percents(account), await server.handshakeErrors()], [[], []]);
  });
});

describe('reading the local server', () => {
  it('falls back to the figures by model where there is no summary', async () => {
    await simulate({ replies: { RetrieveUserQuotaSummary: { status: 404 } } });
    const [limit] = (await read()).groups[0].limits;
    assert.deepEqual([limit.remainingPercent, limit.windowMinutes], [63, null]);
  });

  it('remembers in every window that there was a summary, even one that names no window', async () => {
    const buckets = [{ bucketId: 'gemini-long', remainingFraction: 0.09 }];
    const server = await simulate({ summary: { response: { groups: [{ buckets }] } } });
    await read();
    for (const [reply, code] of [
      [{ status: 500, json: { code: 'internal' } }, 'server-error'],
      [{ json: { response: {} } }, 'unavailable'],
    ]) {
      await server.set({ replies: { RetrieveUserQuotaSummary: reply } });
      const [account] = await openWindow().refresh();
      assert.deepEqual([account.problem?.code, percents(account)], [code, [9]]);
    }
  });

  it('uses the figures by model while a summary has never worked', async () => {
    await simulate({ replies: { RetrieveUserQuotaSummary: { status: 500, json: { code: 'internal' } } } });
    assert.deepEqual(percents(await read()), [63]);
  });

  it('shows a summary under no name when only the account cannot be had', async () => {
    await simulate({ replies: { GetUserStatus: { status: 500, json: { code: 'internal' } } } });
    const account = await read();
    assert.deepEqual([account.account, percents(account)], [null, FIGURES]);
  });

  it('passes on each raw reply to a user who asks for them', async () => {
    const [status, summary] = [statusOf(), summaryOf()];
    await simulate({ status, summary });
    const { reader } = openWindow().monitor;
    const replies = new Map();
    const onReply = (question, reply) => replies.set(question, reply);
    await reader.read(reader.channels()[0], { kind: 'manual', since: Date.now(), onReply });
    assert.deepEqual(
      [...replies],
      [
        ['GetUserStatus, HTTP 200', status],
        ['RetrieveUserQuotaSummary, HTTP 200', summary],
      ],
    );
  });

  it('follows a switch of account, past the cache, and mixes nothing', async () => {
    const server = await simulate({ caches: true });
    const window = openWindow();
    await window.settle();
    await server.set({ status: statusOf('other@example.com'), summary: summaryOf({ weekly: 5 }) });
    await window.monitor.confirm(window.monitor.accounts()[0]);
    assert.deepEqual(
      window.accounts().map((each) => [each.account, percents(each)[0]]),
      [['other@example.com', 5]],
    );
    assert.deepEqual(window.monitor.accounts()[0].drainedAt, {});
    assert.deepEqual(
      window.remembered().map((each) => [each.account, percents(each)[0]]),
      [['simulated@example.com', 9]],
    );
  });

  it('keeps the last good reading through each bad reply, then recovers', async function () {
    // On Windows each Refresh starts a PowerShell.
    this.timeout(120_000);
    const server = await simulate();
    const window = windowWith(process.platform === 'linux' ? { deadlineMs: 1500 } : {});
    await window.settle();
    const replies = [
      ['hang', 'timeout'],
      ['trickle', 'timeout'],
      ['cut', 'unreadable'],
      ['portal', 'not-understood'],
      ['deep', 'not-understood'],
      ['huge', 'too-large'],
      [{ json: { response: { quota: 1 } } }, 'not-understood'],
      [{ status: 500, json: { code: 'internal' } }, 'server-error'],
      [{ status: 500, json: { code: 'internal', message: 'error getting token source' } }, 'not-ready'],
      [{ status: 401, json: sample('local-401-csrf') }, 'unreadable'],
    ];
    for (const [reply, code] of replies) {
      await server.set({ replies: { RetrieveUserQuotaSummary: reply } });
      const [account] = await window.refresh();
      assert.deepEqual(
        [account.problem?.code, account.stale, percents(account)],
        [code, true, FIGURES],
        JSON.stringify(reply),
      );
    }
    await server.set({ replies: {} });
    assert.equal((await window.refresh())[0].stale, false);
  });
});
