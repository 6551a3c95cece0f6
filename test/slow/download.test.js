import assert from 'node:assert/strict';
import { existsSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { delimiter, dirname, join } from 'node:path';
import { npm } from '../../scripts/run.js';
import { runProgram } from '../support/cli.js';
import { sandbox } from '../support/hooks.js';
import { listen } from '../support/servers.js';

const PART = { name: 'part', version: '1.0.0' };
const INSTALLER = `
  import { accessSync } from 'node:fs';
  import { npmWithRetries } from '${new URL('../../scripts/download.js', import.meta.url)}';
  npmWithRetries(['install', '--no-audit'], { cwd: '.', verify: () => accessSync('node_modules/part') });
`;

const npmEnv = () => ({
  ...sandbox.env,
  PATH: dirname(process.execPath) + delimiter + sandbox.env.PATH,
  npm_config_update_notifier: 'false',
});

/** A registry with one package, which drops the connection halfway through its first replies. */
async function registryThatCuts(replies) {
  const cwd = dirname(sandbox.write('part/package.json', JSON.stringify(PART)));
  npm(['pack'], { cwd, env: npmEnv(), stdio: 'pipe' });
  const tarball = readFileSync(join(cwd, 'part-1.0.0.tgz'));
  const server = createServer((request, response) => {
    const versions = { [PART.version]: { ...PART, dist: { tarball: `${origin}/part.tgz` } } };
    const body = request.url === '/part.tgz' ? tarball : JSON.stringify({ name: PART.name, versions });
    response.writeHead(200, { 'content-length': body.length });
    if (replies-- > 0) response.write(body.slice(0, 20), () => response.socket.end());
    else response.end(body);
  });
  const { origin } = await listen(server);
  return origin;
}

async function install(kind, registry) {
  const cwd = dirname(sandbox.write('app/package.json', JSON.stringify({ [kind]: { part: PART.version } })));
  const env = { ...npmEnv(), npm_config_registry: registry };
  const result = await runProgram(process.execPath, [sandbox.write('install.mjs', INSTALLER)], { cwd, env });
  return { ...result, installed: existsSync(join(cwd, 'node_modules', 'part', 'package.json')) };
}

describe('installing from a registry that drops connections', function () {
  this.timeout(120_000);

  for (const kind of ['dependencies', 'optionalDependencies']) {
    it(`gets ${kind} on a later try`, async () => {
      const { code, stderr, installed } = await install(kind, await registryThatCuts(2));
      assert.match(stderr, /Trying again \(2 of 4\)/);
      assert.deepEqual({ code, installed }, { code: 0, installed: true });
    });
  }

  it('gives up in the end, and says what to check', async () => {
    const { code, stderr } = await install('dependencies', await registryThatCuts(Infinity));
    assert.equal(code, 1);
    assert.match(stderr, /ECONNRESET[^]*failed 4 times\. Its errors above say why/);
  });
});
