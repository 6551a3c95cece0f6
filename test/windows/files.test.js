import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, existsSync, openSync, readdirSync, readFileSync, renameSync, unlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { apiKeyCredential } from '../../src/auth/credential.ts';
import { remove, replaceFile } from '../../src/platform/files.ts';
import { accountKeyOf, connectionId } from '../../src/store/keys.ts';
import { afterTest, sandbox } from '../support/hooks.js';
import { eventually } from '../support/wait.js';
import { openWindow } from '../support/window.js';

/** libuv's flag for sharing a file with nobody, which also stops its removal. */
const EXCLUSIVE = 0x10000000;

function holdOpen(path) {
  let descriptor = openSync(path, 'r');
  const release = () => {
    if (descriptor !== null) closeSync(descriptor);
    descriptor = null;
  };
  afterTest(release);
  return release;
}

/** As a virus scanner does, from another process. Returns the function that starts its last moment. */
async function holdBriefly(path, flags) {
  const script = `const file = fs.openSync(process.argv[1], ${flags});
    process.send('open');
    process.once('message', () => setTimeout(() => (fs.closeSync(file), process.exit()), 200));`;
  const holder = spawn(process.execPath, ['-e', script, path], {
    stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
  });
  const exited = once(holder, 'exit');
  afterTest(() => (holder.kill(), exited));
  await once(holder, 'message');
  return () => new Promise((resolve) => holder.send('finish', resolve));
}

describe('a file that another program has open', () => {
  it('is replaced once that program lets go', async () => {
    const path = sandbox.write('store/state.json', 'old');
    const letGoSoon = await holdBriefly(path, 0);
    assert.throws(() => renameSync(sandbox.write('plain.json', 'new'), path), {
      code: /^(EPERM|EBUSY|EACCES)$/,
    });
    await letGoSoon();
    replaceFile(path, 'new');
    assert.deepEqual([readFileSync(path, 'utf8'), readdirSync(dirname(path))], ['new', ['state.json']]);
  });

  it('is removed once that program lets go', async () => {
    const path = sandbox.write('store/state.json', 'old');
    const letGoSoon = await holdBriefly(path, EXCLUSIVE);
    assert.throws(() => unlinkSync(path), { code: /^(EPERM|EBUSY|EACCES)$/ });
    await letGoSoon();
    remove(path);
    assert.equal(existsSync(path), false);
  });

  it('stays as it was, with nothing left beside it, if that program never does', async () => {
    const path = sandbox.write('store/state.json', 'old');
    holdOpen(path);
    assert.throws(() => replaceFile(path, 'new'), { code: /^(EPERM|EBUSY|EACCES)$/ });
    await eventually(() => assert.deepEqual(readdirSync(dirname(path)), ['state.json']));
    assert.equal(readFileSync(path, 'utf8'), 'old');
  });

  it('fails a second login, says why, and leaves the first as it was', async () => {
    const { keeper, store, vault } = openWindow();
    const id = connectionId('openrouter', 'api', {
      accountKey: accountKeyOf('openrouter', 'a'),
      editor: 'editor1',
    });
    const details = { providerLabel: 'OpenRouter', account: null, editorName: 'Code', executable: null };
    const logIn = (key) => keeper.save(id, apiKeyCredential(key), null, { ...details, label: key });
    /** As a window that opens now sees it. */
    const login = async () => [
      (await openWindow({ vault }).keeper.peek(id))?.accessToken,
      ...store.connections.list().map(({ label }) => label),
    ];
    await logIn('first');

    const release = holdOpen(join(sandbox.store, 'connections', `${id}.json`));
    await assert.rejects(logIn('second'), { code: 'storage', message: /Close the program that has it open/ });
    assert.deepEqual(await login(), ['first', 'first']);
    release();
    await logIn('second');
    assert.deepEqual(await login(), ['second', 'second']);
  });
});
