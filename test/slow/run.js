/** `npm run test:slow`: this folder's files, side by side on Linux. Arguments go to mocha. */
import { join } from 'node:path';
import { root, run } from '../../scripts/run.js';

/** Only Linux gives each file a network of its own, by which it tells its vendor's processes from another file's. */
const jobs = process.platform === 'linux' ? ['--parallel', '--jobs', '2'] : [];
/** On a busy machine, running a model or deleting a sandbox full of packages can outlast the usual 30 seconds. */
const options = ['--timeout', '300000', '--reporter', 'spec', ...jobs, ...process.argv.slice(2)];
const mocha = join(root, 'node_modules', 'mocha', 'bin', 'mocha.js');
run(process.execPath, [mocha, 'test/slow/*.test.js', ...options], { stdio: 'inherit' });
