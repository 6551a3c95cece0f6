import assert from 'node:assert/strict';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from '../../scripts/run.js';
import { startSimulator } from '../simulator/simulator.js';
import { percents } from '../support/antigravity.js';
import { bundleFolder, cli, runProgram } from '../support/cli.js';
import { afterTest, sandbox } from '../support/hooks.js';
import { becomeUser } from './user-folder.js';

const FIGURES = [9, 63, 88, 100];

describe('the CLI on Windows', () => {
  let person;
  beforeEach(() => (person = becomeUser('José 张三')));

  /** A server, with what PowerShell and netstat would print of it. */
  async function start(product) {
    const server = await startSimulator({ ...sandbox, home: person.home }, { product });
    afterTest(server.stop);
    const { pid, program, args, httpPort, httpsPort, lspPort } = server;
    const commandLine = encodeURIComponent(`"${program}" ${args.join(' ')}`);
    const rows = [httpPort, httpsPort, lspPort].map(
      (port) => `  TCP    127.0.0.1:${port}    0.0.0.0:0    LISTENING    ${pid}\r\n`,
    );
    return {
      powershell: { output: JSON.stringify([{ pid, executable: encodeURIComponent(program), commandLine }]) },
      netstat: { output: rows.join('') },
    };
  }

  async function readWith(standIns) {
    const script = sandbox.write('stand-ins.json', JSON.stringify(standIns));
    const log = sandbox.write('stand-ins.json.log', '');
    const { stdout } = await runProgram(
      process.execPath,
      [
        '--require',
        join(root, 'test', 'windows', 'system-tools.cjs'),
        join(bundleFolder, 'cli.cjs'),
        '--json',
      ],
      { env: { ...person.env, STAND_INS: script } },
    );
    return {
      account: JSON.parse(stdout).accounts[0],
      calls: readFileSync(log, 'utf8').split('\n').slice(0, -1),
    };
  }

  it('starts no program where Antigravity was never installed', async () => {
    const { account, calls } = await readWith({});
    assert.deepEqual([account.problem.code, calls], ['not-running', []]);
  });

  it('reads the IDE with one PowerShell, however slowly that starts, into the usual store', async () => {
    const tools = await start('ide');
    const { account, calls } = await readWith({
      ...tools,
      powershell: { ...tools.powershell, delayMs: 10_000 },
    });
    assert.deepEqual([percents(account), calls], [FIGURES, ['powershell', 'netstat']]);
    assert.ok(existsSync(join(person.store, 'accounts')));
    assert.match((await cli([], { env: person.env })).stdout, /simulated@example\.com.*\b9%/s);
  });

  it('reads the app where PowerShell is barred', async () => {
    const { account } = await readWith({ ...(await start('app')), powershell: { exitCode: 1 } });
    assert.deepEqual(percents(account), FIGURES);
  });

  const failures = {
    fails: [
      { powershell: { exitCode: 1 } },
      /^powershell\.exe ended without listing processes \(exit code 1\)/,
    ],
    'prints nothing': [{ powershell: {} }, /^powershell\.exe ended without listing processes/],
    'cannot be started': [
      { powershell: { program: 'C:\\none.exe' } },
      /powershell\.exe could not be run \(no such file or directory\)/,
    ],
    'never answers': [
      { powershell: { delayMs: 100_000 } },
      /^powershell\.exe did not list processes in time/,
    ],
    'works and netstat prints nothing': [{ netstat: {} }, /^netstat\.exe ended without listing/],
  };
  for (const [what, [standIns, message]] of Object.entries(failures)) {
    it(`says so when PowerShell ${what}`, async () => {
      const { account } = await readWith({ ...(await start('ide')), ...standIns });
      assert.match(account.problem.message, message);
    });
  }

  it("keeps the user's name out of Doctor's report", async () => {
    sandbox.write('José 张三/.gemini/antigravity/installation_id', '');
    const { stdout } = await cli(['doctor'], { env: person.env });
    assert.match(stdout, /\.gemini\\antigravity\\daemon/);
    assert.doesNotMatch(stdout, /José|张三/);
  });
});
