/** `npm test`: lint and the type check beside the mocha suites, so that both cores work. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { root, run } from './run.js';

async function passes(command) {
  const [code] = await once(spawn(command, { cwd: root, shell: true, stdio: 'inherit' }), 'exit');
  return code === 0;
}

run(process.execPath, ['esbuild.mjs']);
const results = await Promise.all([
  passes('tsc && npm run --silent lint'),
  passes('mocha "test/{unit,integration}/*.test.js"'),
]);
process.exitCode = results.every(Boolean) ? 0 : 1;
