import assert from 'node:assert/strict';
import { Store } from '../../src/store/store.ts';
import { statusOf } from '../simulator/replies.js';
import { percents, simulate } from '../support/antigravity.js';
import { age, cli, cliAccounts, editorSets, startCliInTerminal } from '../support/cli.js';
import { DAY, HOUR } from '../support/data.js';
import { sandbox } from '../support/hooks.js';
import { startPlan } from '../support/plans.js';
import { serve } from '../support/servers.js';
import { eventually } from '../support/wait.js';

describe('the store with no editor', () => {
  it('loses old keys’ and hosts’ files, and keeps what is still in use, connected or on hold', async () => {
    const { keys } = await startPlan('deepseek');
    const withKey = (index, args = []) => cli(args, { env: { QUOTA_GLANCE_KEY_DEEPSEEK: keys[index] } });
    const server = await simulate();
    await withKey(0);
    await server.stop();
    const { sources, accounts, connections } = new Store(sandbox.store);
    const state = { ...sources.read(sources.names()[0]), seen: [] };
    const kept = ['kimi.api.a.editor', 'poe.api.a.environment'];
    sources.write('antigravity.local@otherhost', state);
    sources.write(kept[0], state);
    connections.save(kept[0], {});
    sources.write(kept[1], { ...state, holdUntil: Date.now() + DAY });

    const countsAfter = async (days) => {
      age(days * DAY);
      await withKey(1, ['check', 'deepseek']);
      return [sources.names().length, accounts.all().length];
    };
    assert.deepEqual(
      [await countsAfter(89), await countsAfter(2), await countsAfter(7)],
      [
        [6, 3],
        [6, 3],
        [4, 2],
      ],
    );
    assert.deepEqual(sources.names().slice(-2), kept);
  });
});

describe('forget', () => {
  async function twoAccounts() {
    const server = await simulate();
    await cli([]);
    age(HOUR);
    await server.set({ status: statusOf('second@example.com') });
    await cli([]);
  }
  const isStored = (address) => sandbox.storedText().includes(address);

  it('deletes all that is stored of the account that is named, and no other', async () => {
    await twoAccounts();
    const { code, stdout } = await cli(['forget', 'Simulated@example.com', '--yes']);
    assert.deepEqual([code, stdout], [0, 'Forgot Antigravity · simulated@example.com.\n']);
    assert.deepEqual([isStored('simulated@'), isStored('second@')], [false, true]);
  });

  it('never guesses, and asks first', async () => {
    await twoAccounts();
    for (const [args, hint] of [
      [['--yes'], /antigravity\.\w+ +Antigravity · second@/],
      [['agy', '--yes'], /name one account/],
      [['secnd@example.com', '--yes'], /Did you mean second@example\.com/],
      [['second@example.com'], /no terminal/],
    ]) {
      const { code, stderr } = await cli(['forget', ...args]);
      assert.deepEqual(
        [code, hint.test(stderr), isStored('simulated@'), isStored('second@')],
        [2, true, true, true],
      );
    }
  });

  if (process.platform !== 'win32') {
    it('offers a list on a terminal, the longest unread first', async () => {
      await twoAccounts();
      const running = startCliInTerminal(['forget']);
      await eventually(() => assert.match(running.stdout, /1\. .*simulated@.*1h ago[^]*Which one/));
      running.child.stdin.write('\r');
      await eventually(() => assert.match(running.stdout, /\[y\/N\]/));
      running.child.stdin.end('y\r');
      assert.deepEqual([await running.code, isStored('simulated@')], [0, false]);
    });
  }
});

describe('provider', () => {
  const entryFor = (origin, id = 'gateway') => ({
    id,
    label: 'Büro',
    apiKey: {},
    request: { url: `${origin}/quota` },
    response: { remaining: '/left', total: 100 },
  });
  const add = (content) => cli(['provider', 'add', sandbox.write('entry.json', content)]);
  const listed = async () => (await cli(['provider'])).stdout;
  const ENTRY = JSON.stringify(entryFor('https://llm.example'));

  it('adds a custom provider that is then read, replaces it, and removes it', async () => {
    const env = { QUOTA_GLANCE_KEY_GATEWAY: 'made-up-key' };
    for (const left of [31, 32]) {
      const { origin } = await serve(() => ({ json: { left } }));
      const { code, stdout } = await cli(['provider', 'add', '-'], {
        input: JSON.stringify(entryFor(origin)),
      });
      assert.deepEqual([code, stdout.includes(`key goes to ${new URL(origin).host}`)], [0, true]);
      assert.deepEqual((await cliAccounts([], { env })).map(percents), [[left]]);
    }
    assert.match(
      await listed(),
      /^codex +Codex +quota-glance connect codex$[^]*^gateway +Büro +set QUOTA_GLANCE_KEY_GATEWAY$/m,
    );
    assert.equal((await cli(['provider', 'remove', 'gateway'])).code, 0);
    assert.doesNotMatch(await listed(), /^gateway/m);
    assert.equal((await cli(['forget', 'gateway', '--yes'])).code, 0);
  });

  for (const [form, content] of Object.entries({
    'a list with a comment': `// mine\n[${ENTRY},]`,
    'an editor’s settings': `{"editor.fontSize": 14, "quotaGlance.customProviders": [${ENTRY}]}`,
    'UTF-16': Buffer.from(`\uFEFF${ENTRY}`, 'utf16le'),
  })) {
    it(`takes ${form}`, async () => assert.match((await add(content)).stdout, /^Added Büro,/));
  }

  const withOAuth = { oauth: { issuer: 'https://llm.example', clientId: 'a' }, apiKey: undefined };
  const second = (fields) =>
    JSON.stringify([JSON.parse(ENTRY), { ...entryFor('https://b.example', 'b'), ...fields }]);
  for (const [cause, content] of Object.entries({
    'no entry': '',
    'line 2 lacks a comma': '{\n"id": "a"\n"label": "b"}',
    'Save it as UTF-8': Buffer.from(ENTRY, 'latin1'),
    'request.url must be an HTTPS address': second({ request: { url: 'http://b.example' } }),
    'label must not be empty': second({ label: '' }),
    'zai is left out: id is already taken': second({ id: 'zai' }),
    'theirs is left out: id is already taken': second({ id: 'theirs' }),
    'only the editor can log in': second(withOAuth),
  })) {
    it(`adds nothing, saying "${cause}"`, async () => {
      editorSets({ customProviders: [entryFor('https://c.example', 'theirs')] });
      const { code, stderr } = await add(content);
      assert.deepEqual(
        [code, stderr.includes(cause), /^gateway/m.test(await listed())],
        [1, true, false],
        stderr,
      );
    });
  }
});
