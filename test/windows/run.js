/** `npm run test:windows`: this folder's tests in Node for Windows, under Wine elsewhere. Arguments go to mocha. */
import { spawnSync } from 'node:child_process';
import {
  copyFileSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, relative } from 'node:path';
import { build } from 'esbuild';
import { findProgram } from '../../scripts/find-program.js';
import { root, run } from '../../scripts/run.js';
import { installWindowsNode } from '../hosts/conda-forge.js';

const DEADLINE_MS = 15 * 60_000;
const folder = join(root, 'test', 'windows');
const bundle = join(root, 'test-results', 'windows.mjs');
const mocha = join(root, 'node_modules', 'mocha', 'bin', 'mocha.js');
const options = ['--no-config', '--timeout', '120000', '--no-color', ...process.argv.slice(2)];

/** Modules find their files by their own place, which in a bundle would be the bundle's. */
const keepOwnPlace = {
  name: 'keep-own-place',
  setup: (bundler) =>
    bundler.onLoad({ filter: /\.[jt]s$/ }, ({ path }) => {
      const url = `new URL(${JSON.stringify(relative(dirname(bundle), path))}, import.meta.url).href`;
      return { contents: readFileSync(path, 'utf8').replaceAll('import.meta.url', url), loader: 'default' };
    }),
};

/** tsx needs an esbuild of the platform's own, so the tests are compiled here. */
function compile() {
  const tests = readdirSync(folder).filter((name) => name.endsWith('.test.js'));
  const contents = [
    "import { mochaHooks } from '../support/hooks.js';",
    ...tests.map((name) => `import './${name}';`),
    'beforeEach(mochaHooks.beforeEach);',
    'afterEach(mochaHooks.afterEach);',
  ].join('\n');
  return build({
    stdin: { contents, resolveDir: folder },
    outfile: bundle,
    bundle: true,
    packages: 'external',
    platform: 'node',
    format: 'esm',
    plugins: [keepOwnPlace],
  });
}

/** On Linux a heap at a random address now and then covers one that Wine needs, and that process fails to start. */
function atFixedAddresses(program, args) {
  return process.platform === 'linux' ? ['setarch', ['-R', program, ...args]] : [program, args];
}

/** Returns mocha's exit code. */
function runUnderWine() {
  if (!findProgram('wine'))
    throw new Error('Wine is missing. On Debian or Ubuntu: apt-get install wine wine64');
  const node = installWindowsNode();
  const prefix = mkdtempSync(join(tmpdir(), 'qg-wine-'));
  const drive = join(prefix, 'drive_c');
  const env = {
    PATH: process.env.PATH,
    HOME: prefix,
    LANG: 'C.UTF-8',
    WINEPREFIX: prefix,
    WINEDEBUG: '-all',
    WINEDLLOVERRIDES: 'mscoree,mshtml=',
  };
  try {
    run(...atFixedAddresses('wineboot', ['--init']), { env, stdio: 'ignore' });
    run(...atFixedAddresses('wine', ['winecfg', '-v', 'win10']), { env, stdio: 'ignore' });
    mkdirSync(join(drive, 'Node JS'));
    copyFileSync(node, join(drive, 'Node JS', 'node.exe'));
    // Node for Windows cannot use Unix stdio, so a Windows parent gives it a file.
    writeFileSync(
      join(drive, 'start.cmd'),
      '@"C:\\Node JS\\node.exe" C:\\start.cjs <nul >C:\\output.txt 2>&1\r\n',
    );
    const argv = [`Z:${mocha}`, `Z:${bundle}`, ...options];
    writeFileSync(
      join(drive, 'start.cjs'),
      `process.exitCode = require('child_process').spawnSync(process.execPath, ${JSON.stringify(argv)}, { stdio: 'inherit' }).status ?? 1;`,
    );
    const { status } = spawnSync(...atFixedAddresses('wine', ['cmd', '/c', 'C:\\start.cmd']), {
      env,
      cwd: drive,
      stdio: 'ignore',
      timeout: DEADLINE_MS,
    });
    process.stdout.write(readFileSync(join(drive, 'output.txt')));
    return status ?? 1;
  } finally {
    // These reach only the processes of this prefix.
    for (const option of ['--kill', '--wait']) spawnSync('wineserver', [option], { env, stdio: 'ignore' });
    rmSync(prefix, { recursive: true, force: true, maxRetries: 5 });
  }
}

await compile();
if (process.platform === 'win32') run(process.execPath, [mocha, bundle, ...options], { stdio: 'inherit' });
else process.exitCode = runUnderWine();
