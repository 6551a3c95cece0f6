/** `npm test`: lint and the type check beside the mocha suites, so that every core works. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { availableParallelism } from 'node:os';
import { root, run } from './run.js';

/** More than the cores, as tests often wait for a process. Each worker loads the source anew, so not many more. */
const jobs = Math.min(availableParallelism() + 1, 8);

async function passes(command) {
  const [code] = await once(spawn(command, { cwd: root, shell: true, stdio: 'inherit' }), 'exit');
  return code === 0;
}

run(process.execPath, ['esbuild.mjs']);
const results = await Promise.all([
  passes('tsc && npm run --silent lint'),
  // The long files go first, so that no worker is left with one at the end.
  passes(`mocha --parallel --jobs ${jobs} "test/integration/*.test.js" "test/unit/*.test.js"`),
]);
process.exitCode = results.every(Boolean) ? 0 : 1;
