import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { npmWithRetries } from '../../scripts/download.js';
import { npm, root, run } from '../../scripts/run.js';
import { percents, simulate } from '../support/antigravity.js';
import { runProgram } from '../support/cli.js';
import { machineEnv, sandbox } from '../support/hooks.js';

/** npm needs this machine's way to its registry; what it installs then runs in the sandbox. */
const tooling = (cwd) => ({ cwd, env: { ...machineEnv, npm_config_prefer_offline: 'true' }, stdio: 'pipe' });

/** The project as it is now, committed to a repository of its own. */
function snapshot() {
  const copy = join(sandbox.folder, 'source');
  const files = execFileSync(
    'git',
    ['ls-files', '-z', '--cached', '--others', '--exclude-standard'],
    tooling(root),
  )
    .toString()
    .split('\0');
  for (const file of files.filter((name) => name && existsSync(join(root, name))))
    cpSync(join(root, file), join(copy, file));
  const git = (...args) =>
    run('git', ['-c', 'user.name=test', '-c', 'user.email=test@example.com', ...args], {
      cwd: copy,
      env: { ...sandbox.env, PATH: machineEnv.PATH },
      stdio: 'pipe',
    });
  git('init');
  git('add', '.');
  git('commit', '-m', 'Snapshot');
  return copy;
}

async function assertInstallsAndRuns(specifier) {
  sandbox.write('app/package.json', '{}');
  const app = join(sandbox.home, 'app');
  npmWithRetries(['install', '--no-audit', '--no-fund', specifier], tooling(app));
  await simulate();
  const program = join(
    app,
    'node_modules',
    ...(process.platform === 'win32' ? ['quota-glance', 'dist', 'cli.cjs'] : ['.bin', 'quota-glance']),
  );
  const { stdout } = await runProgram(process.execPath, [program, '--json']);
  assert.deepEqual(percents(JSON.parse(stdout).accounts[0]), [9, 63, 88, 100]);
  const input = '{"rate_limits":{"five_hour":{"used_percentage":1}}}';
  assert.equal(
    (await runProgram(process.execPath, [program, 'feed', 'claude'], { input })).stdout,
    '5h 99% left\n',
  );
  assert.deepEqual(readdirSync(join(app, 'node_modules', 'quota-glance')).sort(), [
    'LICENSE',
    'README.md',
    'dist',
    'package.json',
  ]);
}

describe('the CLI outside the checkout', function () {
  // What npm has not cached comes over the network.
  this.timeout(1_200_000);

  it('runs when installed from npm pack in a fresh clone', async () => {
    const source = snapshot();
    npm(['pack'], tooling(source));
    await assertInstallsAndRuns(
      join(
        source,
        readdirSync(source).find((file) => file.endsWith('.tgz')),
      ),
    );
  });

  it('runs when installed from a git URL', () =>
    assertInstallsAndRuns(`git+${pathToFileURL(snapshot()).href}`));
});
