/** Codex's hooks as they are installed, run through a shell. The real programs are in the slow suite. */
import assert from 'node:assert/strict';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { guardLauncherPath } from '../../src/install/names.ts';
import { Store } from '../../src/store/store.ts';
import { cli, editorSets, startProgram } from '../support/cli.js';
import { sandbox } from '../support/hooks.js';
import { codexHasUsed, connectCodex } from '../support/reserve.js';
import { filesUnder } from '../support/sandbox.js';
import { eventually } from '../support/wait.js';

const GOES = { code: 0, stdout: '', stderr: '' };
const launcher = () => guardLauncherPath(sandbox.store, 'codex');
const damage = (folder) =>
  filesUnder(join(sandbox.store, folder)).forEach((file) => writeFileSync(file, '{"ver'));

async function guarded(used, options) {
  const codex = await connectCodex(used, options);
  await codex.run('reserve', 'codex', '10', '--yes');
  const isRefused = async (input) => (await codex.submit(input)).stdout.includes('"decision":"block"');
  return { ...codex, isRefused };
}

describe("Codex's guard", () => {
  beforeEach(() => {
    // On Windows a path with a space is run through PowerShell, which Wine lacks.
    if (process.platform === 'win32')
      process.env.QUOTA_GLANCE_HOME = sandbox.store = join(sandbox.home, 'store');
  });

  it('says nothing while there is room, and refuses a prompt at the reserve', async () => {
    const { submit, run } = await guarded(89);
    assert.deepEqual(await submit(), GOES);
    codexHasUsed(90);
    await run('--refresh');
    const { code, stdout } = await submit();
    assert.deepEqual([code, Object.keys(JSON.parse(stdout))], [0, ['decision', 'reason']]);
    assert.match(
      JSON.parse(stdout).reason,
      /5-hour limit has 10% left, and resets .* run: quota-glance reserve codex lift$/,
    );
  });

  it("goes by the request's model, and takes none from the prompt", async () => {
    const { isRefused } = await guarded(50, { spark: 95 });
    const inputs = [
      { cwd: '/"model":"x"', model: 'gpt-spark', prompt: 'Hi' },
      { model: 'gpt-6', prompt: 'Hi' },
      { prompt: 'Hi', model: 'gpt-spark' },
      'nonsense',
    ];
    const refusals = await Promise.all(inputs.map((input) => isRefused(JSON.stringify(input))));
    assert.deepEqual(refusals, [true, false, false, false]);
  });

  it('holds a request until the lift, which wait ends on too', async () => {
    const { commandFor, run } = await guarded(95);
    const hook = startProgram(commandFor('PreModelRequest'), [], { shell: true });
    hook.child.stdin.end('{"model":"gpt-6"}');
    const waiting = run('wait', 'codex');
    await eventually(() => assert.match(hook.stdout, /^ {2,}$/));
    assert.match(
      (await run('check', 'codex')).stdout,
      /Not usable.*5% left, so your reserve of 10% is reached, enough again/,
    );
    assert.match(
      (await run('reserve', 'codex', 'lift')).stdout,
      /^The reserve of Codex’s 5-hour limit may be used until/,
    );
    assert.deepEqual([await hook.code, hook.stdout.trim(), (await waiting).code], [0, '', 0]);
  });

  it('is not broken by a package.json in the home folder that Node cannot read', async () => {
    const { isRefused } = await guarded(95);
    sandbox.write('package.json', '');
    assert.ok(await isRefused());
  });

  it('is for its own home alone', async () => {
    const work = await guarded(95, { home: '.codex-work' });
    const usual = await guarded(50);
    assert.deepEqual([await work.isRefused(), await usual.isRefused()], [true, false]);
    assert.match((await work.submit()).stdout, /with CODEX_HOME set to ~.{1,2}\.codex-work/);
    await usual.run('reserve', 'codex', 'lift');
    assert.ok(await work.isRefused());
  });

  for (const [doubt, spoil] of Object.entries({
    'a damaged reserve': () => damage('reserves'),
    'a damaged reading': () => damage('accounts'),
    "a newer release's reserve": () =>
      writeFileSync(
        new Store(sandbox.store).reserves.pathsOf('codex.app-server')[0],
        '{"version":4,"percent":10}',
      ),
    'a deleted store': () => rmSync(sandbox.store, { recursive: true }),
    'a deleted program': () => rmSync(join(sandbox.store, 'program'), { recursive: true }),
    'a fault of ours': () =>
      writeFileSync(join(sandbox.store, 'guards', 'quota-glance.cjs'), 'process.exit(2);'),
    'a missing runtime': () =>
      writeFileSync(
        launcher(),
        readFileSync(launcher(), 'utf8')
          .replace(/^node=[^]*?command -v node\)$/m, 'node=/gone')
          .replace(/^set "runtime=.*"/m, 'set "runtime=gone"'),
      ),
    "an older release's Logout": () => new Store(sandbox.store).connections.remove('codex.app-server'),
    'a provider that is turned off': () => editorSets({ disabledProviders: ['codex'] }),
  })) {
    it(`lets a prompt go after ${doubt}`, async () => {
      const { submit, isRefused } = await guarded(95);
      assert.ok(await isRefused());
      spoil();
      const { code, stdout } = await submit();
      // On Windows a missing launcher is an error to Codex, which refuses only for code 2.
      assert.deepEqual([process.platform === 'win32' ? code === 2 : code !== 0, stdout], [false, '']);
      assert.doesNotMatch((await cli(['reserve'])).stdout, /NaN|undefined/);
    });
  }
});
