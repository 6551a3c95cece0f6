import assert from 'node:assert/strict';
import { dirname, join } from 'node:path';
import { foundSources, offersOf } from '../../src/connect/offers.ts';
import { HEADERS } from '../../src/platform/program/framing.ts';
import { findCopilot } from '../../src/providers/copilot/program/locate.ts';
import { percents } from '../support/antigravity.js';
import { catalogueWith } from '../support/catalogue.js';
import { cliAccounts } from '../support/cli.js';
import { copilotUser, editorSignedIn, startGitHub } from '../support/github.js';
import { sandbox } from '../support/hooks.js';
import { emptyProgram, installCommand } from '../support/programs.js';
import { user } from '../support/user.js';
import { openWindow } from '../support/window.js';

const BROAD = ['read:user', 'user:email', 'repo', 'workflow'];
const session = (token, scopes = BROAD, account = 'sample-user') => ({ token, scopes, account });

describe("Copilot through the editor's sign-in", () => {
  async function connect(sessions, { settings, answers } = {}) {
    const editor = editorSignedIn(sessions, settings);
    const window = openWindow({ settings: { 'antigravity.source': 'off' }, surroundings: { editor } });
    const person = user({ answers });
    await window.logIn('copilot', person, 'editor');
    return { editor, window, person };
  }

  const tokensSent = ({ requests }) => [...new Set(requests.map(({ headers }) => headers.authorization))];

  it('takes one consent that names the risk, goes under our own name, and stores no token', async () => {
    const github = await startGitHub({ gho_secret: copilotUser('pro') });
    const { editor, window, person } = await connect([session('gho_secret')]);
    const [account] = await window.settle();
    assert.deepEqual([account.account, account.plan, percents(account)], ['sample-user', 'Pro', [62.1]]);
    assert.deepEqual([editor.asked.length, person.confirmed], [1, []]);
    assert.match(editor.asked[0], /undocumented.*own clients/);
    assert.match(github.requests[0].headers['user-agent'], /^quota-glance/i);
    assert.deepEqual([sandbox.storedText().includes('gho_secret'), window.vault.secrets.size], [false, 0]);
    assert.deepEqual(
      (await cliAccounts(['--provider', 'copilot'], { env: { PATH: sandbox.home } })).flatMap(percents),
      [62.1],
    );
  });

  it('uses the narrowest session, and asks a new one for the address only', async () => {
    const github = await startGitHub({ narrow: copilotUser('pro'), new: copilotUser('free') });
    await (await connect([session('broad'), session('narrow', ['user:email'])])).window.settle();
    assert.deepEqual(tokensSent(github), ['Bearer narrow']);
    const sessions = [];
    await connect(sessions);
    assert.deepEqual(sessions[0].scopes, ['user:email']);
  });

  it('signs in anew at Login when GitHub no longer takes the session', async () => {
    await startGitHub({ new: copilotUser('pro') });
    const { window } = await connect([session('dead')]);
    assert.deepEqual((await window.settle()).map(percents), [[62.1]]);
  });

  it('never prompts from a read, and never reads another account', async () => {
    const github = await startGitHub({ mine: copilotUser('pro'), theirs: copilotUser('free', 'other') });
    const sessions = [session('mine')];
    const { editor, window } = await connect(sessions);
    await window.settle();
    const assertKept = async () => {
      const [account] = await window.refresh();
      assert.deepEqual(
        [account.problem.code, account.stale, percents(account)],
        ['login-required', true, [62.1]],
      );
      assert.equal(editor.asked.length, 1);
    };

    editor.allowed.add('other');
    sessions[0] = session('theirs', BROAD, 'other');
    await assertKept();
    assert.deepEqual(tokensSent(github), ['Bearer mine']);
    sessions[0] = session('theirs');
    await assertKept();
    sessions[0] = session('mine');
    editor.allowed.clear();
    await assertKept();
  });

  it('keeps a GHE.com account apart, and its token at its own host', async () => {
    const github = await startGitHub({ home: copilotUser('free') });
    const enterprise = await startGitHub({ work: copilotUser('pro') }, 'acme.ghe.com');
    const sessions = [session('home'), { ...session('work'), provider: 'github-enterprise' }];
    const settings = { 'github-enterprise.uri': 'https://acme.ghe.com/' };
    await connect(sessions, { settings, answers: [/github\.com/] });
    settings['github.copilot.advanced.authProvider'] = 'github-enterprise';
    const { window } = await connect(sessions, { settings });
    const names = (await window.settle()).map((each) => [each.account, each.plan]);
    assert.deepEqual(names.sort(), [
      ['sample-user', 'Free'],
      ['sample-user@acme.ghe.com', 'Pro'],
    ]);

    settings['github-enterprise.uri'] = 'https://another.ghe.com';
    sessions[1].token = 'of-another';
    await window.refresh();
    assert.deepEqual([tokensSent(github), tokensSent(enterprise)], [['Bearer home'], ['Bearer work']]);
  });

  it('tells failures apart, and waits as long as GitHub says', async () => {
    const github = await startGitHub({ mine: copilotUser('pro') });
    const { window } = await connect([session('mine')]);
    const spent = { 'x-ratelimit-remaining': '0', 'x-ratelimit-reset': Math.round(Date.now() / 1000) + 3600 };
    for (const [code, status, headers] of [
      ['login-required', 401],
      ['scope-missing', 404],
      ['refused', 403],
      ['server-error', 502],
      ['rate-limited', 403, spent],
    ]) {
      github.replies.mine = { status, headers, json: {} };
      assert.equal((await window.refresh())[0].problem.code, code);
    }
    const asked = github.requests.length;
    await window.refresh();
    assert.equal(github.requests.length, asked);
  });
});

describe('the Copilot program', () => {
  it('is what one click connects where it is installed, and the editor is elsewhere', () => {
    process.env.PATH = join(sandbox.home, 'bin');
    const withExtension = { extensionFolder: (id) => (id === 'GitHub.copilot-chat' ? sandbox.home : null) };
    function best(surroundings) {
      const catalogue = catalogueWith({}, surroundings);
      const offers = offersOf(catalogue, foundSources(catalogue), []);
      const { source, found } = offers.find(({ provider }) => provider.id === 'copilot');
      return [source.id, found];
    }
    assert.deepEqual(
      [best(), best(withExtension)],
      [
        ['editor', false],
        ['editor', true],
      ],
    );
    installCommand('bin/copilot', 'fake-codex.js');
    assert.deepEqual(
      [best(), best(withExtension)],
      [
        ['program', true],
        ['program', true],
      ],
    );
  });

  it("is found behind npm's Windows shim, and is never the editor's installer", () => {
    const find = (file, platform) =>
      findCopilot([], null, { platform, arch: 'x64', path: dirname(emptyProgram(file)) });
    const real = emptyProgram(
      'npm/node_modules/@github/copilot/node_modules/@github/copilot-win32-x64/copilot.exe',
    );
    assert.equal(find('npm/copilot.cmd', 'win32'), real);
    assert.equal(find('globalStorage/github.copilot-chat/copilotCli/copilot', 'linux'), undefined);
  });

  it('is asked for its quota where it is too old to pass on the whole reply', async () => {
    const env = { PATH: dirname(installCommand('bin/copilot', 'fake-copilot.js')) };
    const [account] = await cliAccounts(['--provider', 'copilot'], { env });
    assert.deepEqual([account.problem, account.plan, percents(account)], [null, null, [60]]);
  });

  it('is told from another program of that name', async () => {
    sandbox.write('codex-script.json', JSON.stringify({ complaint: 'unknown flag: --headless' }));
    const env = { PATH: dirname(installCommand('bin/copilot', 'fake-codex.js')) };
    const [{ problem }] = await cliAccounts(['--provider', 'copilot'], { env });
    assert.match(problem.message, /is not GitHub’s/);
  });

  it("has its messages read whole, however they are cut, after a wrapper's greeting", () => {
    const [first, second] = [{ result: '剩余' }, { id: 2 }].map(HEADERS.wrap);
    const bytes = Buffer.from(`Using Node 22\n${first}${second}`);
    const end = bytes.length - second.length;
    for (let cut = 0; cut < end; cut++) assert.equal(HEADERS.take(bytes.subarray(0, cut)), null);
    const { text, rest } = HEADERS.take(bytes);
    assert.deepEqual([JSON.parse(text).result, rest.toString()], ['剩余', second]);
  });
});
