import assert from 'node:assert/strict';
import {
  cpSync,
  existsSync,
  mkdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { filesIn } from '../../src/platform/files.ts';
import { VERSION } from '../../src/platform/product.ts';
import { InstalledCommand, commandIn, usualDestinations } from '../../src/install/command.ts';
import { Store } from '../../src/store/store.ts';
import { percents } from '../support/antigravity.js';
import { bundleFolder, cli, feedClaude, runProgram } from '../support/cli.js';
import { DAY, HOUR } from '../support/data.js';
import { sandbox } from '../support/hooks.js';

const isWindows = process.platform === 'win32';
const launcherOf = (bundles = bundleFolder, runtime) =>
  new InstalledCommand(new Store(sandbox.store), bundles, runtime);
const place = () => commandIn(join(sandbox.home, "Zoë's $bin")).path;
const release = (text) => dirname(sandbox.write(`${text}/cli.cjs`, `console.log('${text}')`));
const builds = () =>
  filesIn(join(sandbox.store, 'program')).map((name) => join(sandbox.store, 'program', name));

/** With no Node on PATH, and no word of where the store is. */
function launch(args, PATH = isWindows ? sandbox.env.PATH : sandbox.home) {
  const env = { PATH, QUOTA_GLANCE_HOME: undefined, USERPROFILE: process.env.USERPROFILE };
  return isWindows
    ? runProgram(`"${place()}"`, args, { env, shell: true })
    : runProgram(place(), args, { env });
}

describe('the installed command', () => {
  it('runs on the editor’s store with no Node on PATH, after the extension’s folder has gone', async () => {
    process.env.USERPROFILE = join(sandbox.home, "Zoë 张's (own) $home");
    sandbox.store = join(process.env.USERPROFILE, 'store');
    const extension = join(sandbox.home, 'extension');
    cpSync(bundleFolder, extension, { recursive: true });
    launcherOf(extension).install(place());
    rmSync(extension, { recursive: true });
    await feedClaude(25, Date.now() + HOUR);
    const { stdout } = await launch(['--json', '--provider', 'claude']);
    assert.deepEqual(JSON.parse(stdout).accounts.map(percents), [[75]]);
    assert.equal((await launch(['check', '--provider', 'claude', '--min', '80'])).code, 3);
    for (const tool of ['claude', 'agy']) assert.equal((await launch(['connect', tool, '--yes'])).code, 0);
  });

  it('follows an update, and an editor that has moved', async () => {
    launcherOf(release('before'), join(sandbox.home, 'gone')).install(place());
    const stranded = await launch([]);
    assert.deepEqual([stranded.code, /Open it once/.test(stranded.stderr)], [127, true]);
    assert.equal((await launch([], dirname(process.execPath))).stdout.trim(), 'before');
    launcherOf(release('after')).keepCurrent();
    assert.equal((await launch([])).stdout.trim(), 'after');
  });

  it('is not taken back by an editor with an older extension', async () => {
    launcherOf(release('newer')).install(place());
    const copy = join(sandbox.store, 'cli', 'cli.cjs');
    writeFileSync(copy, readFileSync(copy, 'utf8').replace(VERSION, '10.0.0'));
    launcherOf(release('older')).keepCurrent();
    assert.equal((await launch([])).stdout.trim(), 'newer');
  });

  it('shares one copy of the program with the status lines, which lasts until the last of them goes', async () => {
    launcherOf().install(place());
    await launch(['connect', 'agy', '--yes']);
    assert.equal(builds().length, 1);
    launcherOf().remove(place());
    assert.equal(builds().length, 1);
    await cli(['disconnect', 'agy', '--yes']);
    assert.deepEqual(builds(), []);
  });

  it('keeps the build that it replaces for a week, for a command that is still running', () => {
    const age = () => {
      const longAgo = new Date(Date.now() - 8 * DAY);
      for (const build of builds()) utimesSync(build, longAgo, longAgo);
    };
    const kept = () => builds().map((build) => readFileSync(join(build, 'cli.cjs'), 'utf8').split("'")[1]);
    launcherOf(release('before')).install(place());
    age();
    const updated = launcherOf(release('after'));
    updated.keepCurrent();
    updated.keepCurrent();
    assert.deepEqual(kept().sort(), ['after', 'before']);
    age();
    updated.keepCurrent();
    assert.deepEqual(kept(), ['after']);
  });

  it('keeps working if a window whose extension folder has gone tries to update it', async () => {
    launcherOf(release('before')).install(place());
    assert.throws(() => launcherOf(join(sandbox.home, 'gone')).keepCurrent(), { code: 'ENOENT' });
    assert.equal((await launch([])).stdout.trim(), 'before');
  });

  it('says what to do once the store, or its copy of the program, is deleted', async () => {
    for (const folder of [join(sandbox.store, 'program'), sandbox.store]) {
      launcherOf().install(place());
      rmSync(folder, { recursive: true });
      const { code, stderr } = await launch([]);
      assert.deepEqual(
        [code, /^quota-glance: its files were deleted.*Install/.test(stderr)],
        [127, true],
        stderr,
      );
    }
  });

  it('stays deleted', () => {
    launcherOf().install(place());
    rmSync(place());
    launcherOf().keepCurrent();
    assert.deepEqual([existsSync(place()), launcherOf().installed()], [false, []]);
  });

  it('is removed on request, and its copy with the last one', async () => {
    const other = commandIn(sandbox.home).path;
    for (const path of [place(), other]) launcherOf().install(path);
    launcherOf().remove(other);
    assert.deepEqual([existsSync(other), (await launch(['--version'])).stdout.trim()], [false, VERSION]);
    launcherOf().remove(place());
    assert.deepEqual([existsSync(place()), sandbox.storedFiles()], [false, []]);
  });

  it('never overwrites or removes someone else’s file', () => {
    launcherOf().install(place());
    writeFileSync(place(), 'theirs');
    assert.throws(() => launcherOf().install(place()), /left alone/);
    launcherOf().keepCurrent();
    launcherOf().remove(place());
    assert.equal(readFileSync(place(), 'utf8'), 'theirs');
  });

  // A symlink needs Developer Mode there.
  if (!isWindows) {
    it('does not write through a link, such as one that npm has left', () => {
      const target = join(sandbox.home, 'target');
      mkdirSync(dirname(place()));
      symlinkSync(target, place());
      assert.throws(() => launcherOf().install(place()), /left alone/);
      assert.ok(!existsSync(target));
    });
  }

  it('says which path cannot be written', () => {
    const { path } = commandIn(sandbox.write('a file', ''));
    assert.throws(() => launcherOf().install(path), /a file.quota-glance.* cannot be changed/);
    assert.deepEqual(sandbox.storedFiles(), []);
  });

  it('is offered first where PATH will find it', () => {
    const folder = isWindows
      ? join(sandbox.home, 'AppData', 'Local', 'Microsoft', 'WindowsApps')
      : join(sandbox.home, 'bin');
    mkdirSync(folder, { recursive: true });
    process.env.PATH += `${delimiter}${folder}/`;
    assert.deepEqual(
      usualDestinations()
        .slice(0, 2)
        .map(({ path, isOnPath }) => [dirname(path), isOnPath]),
      [
        [folder, true],
        [join(sandbox.home, '.local', 'bin'), false],
      ],
    );
  });
});
