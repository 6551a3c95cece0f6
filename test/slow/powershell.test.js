/**
 * What we give to PowerShell on Windows, run by the real PowerShell 7 on this system. A shell script stands in for the batch
 * file, so this tries the quoting and the exit codes. The Windows suite tries the batch files.
 */
import assert from 'node:assert/strict';
import { rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { launcherIn } from '../../src/install/recognise.ts';
import { launcherCommand } from '../../src/install/status-line.ts';
import { listCommand, listedRows } from '../../src/platform/processes/ancestors.ts';
import { parseProcesses, powershellArguments } from '../../src/platform/processes/windows.ts';
import { START_PROCESS } from '../../src/platform/program/detached.ts';
import { guardsIn } from '../../src/providers/codex/recognise.ts';
import { hookCommand } from '../../src/providers/codex/hook-entries.ts';
import { installPowerShell } from '../hosts/conda-forge.js';
import { textOf } from '../support/claude.js';
import { runProgram } from '../support/cli.js';
import { sandbox } from '../support/hooks.js';
import { eventually } from '../support/wait.js';

const FOLDERS = ['plain', 'José', 'Ann Lee (work)', 'A$AP', 'O’Neil', "O'Neil $HOME `x “y”"];
/** Prints its parent's parent, its first argument and its input. */
const LAUNCHER = '#!/bin/sh\necho "$(ps -o ppid= -p $PPID | tr -d " ") $1 $(cat)"\n';

if (process.platform !== 'win32') {
  const pwsh = installPowerShell();

  /** Windows PowerShell is on PATH as `powershell`. */
  function environment(more) {
    const alias = sandbox.write('bin/powershell', `#!/bin/sh\nexec "${pwsh}" "$@"\n`, 0o755);
    const quiet = {
      POWERSHELL_TELEMETRY_OPTOUT: '1',
      POWERSHELL_UPDATECHECK: 'Off',
      DOTNET_SYSTEM_GLOBALIZATION_INVARIANT: '1',
    };
    return {
      PATH: `${dirname(alias)}:${sandbox.env.PATH}`,
      ...quiet,
      ...more,
    };
  }
  const inPowerShell = (command, env) =>
    runProgram(pwsh, ['-NoProfile', '-Command', command], { env: environment(env), input: 'input' });

  describe('the real PowerShell', () => {
    for (const name of FOLDERS) {
      it(`runs Codex's hook from “${name}” without a second shell, and ends with 0 once the launcher is gone`, async () => {
        const launcher = sandbox.write(`${name}/guards/quota-glance-guard-codex.cmd`, LAUNCHER, 0o755);
        const command = (occasion) =>
          hookCommand(join(sandbox.home, name), 'guards/quota-glance-guard-codex.cmd', occasion, 'win32');
        const { code, stdout } = await inPowerShell(command('prompt'));
        assert.deepEqual([code, stdout], [0, `${process.pid} prompt input\n`]);

        const group = (occasion) => [{ hooks: [{ command: command(occasion) }] }];
        const [entry] = guardsIn({
          hooks: { UserPromptSubmit: group('prompt'), PreModelRequest: group('request') },
        });
        assert.equal(entry.launcher, launcher);
        rmSync(launcher);
        assert.equal((await inPowerShell(command('prompt'))).code, 0);
      });

      it(`runs a status line from “${name}”, whether the tool starts it with PowerShell or with bash`, async () => {
        sandbox.write(`${name}/feeds/quota-glance-feed-claude.cmd`, '#!/bin/sh\necho ran\n', 0o755);
        const launcher = { storeFolder: join(sandbox.home, name), name: 'claude' };
        const command = launcherCommand(launcher, 'win32');
        const runs = [
          await inPowerShell(command),
          await runProgram('bash', ['-c', command], { env: environment() }),
        ];
        assert.deepEqual(
          [...runs.map(({ stdout }) => stdout), launcherIn(command)],
          ['ran\n', 'ran\n', launcher],
        );
      });
    }

    it('starts a read that nobody waits for, with its arguments whole, and names its process', async () => {
      const program = sandbox.write(
        'O’Neil $x/node',
        '#!/bin/sh\nprintf "%s|" $$ "$@" >"$HOME/started"\n',
        0o755,
      );
      const env = { QUOTA_GLANCE_PROGRAM: program, QUOTA_GLANCE_ARGUMENTS: '"a b/cli.cjs" "check"' };
      // Only Windows has a window to hide.
      const { stdout } = await inPowerShell(START_PROCESS.replace(' -WindowStyle Hidden', ''), env);
      await eventually(() =>
        assert.equal(textOf(join(sandbox.home, 'started')), `${Number(stdout)}|a b/cli.cjs|check|`),
      );
    });

    it("lists each process's parent and age in Constrained Language Mode, given a stand-in for Windows' cmdlet", async () => {
      const standIn = `
        function Get-CimInstance { @{ ProcessId = 4 }
          @{ ProcessId = 7; ParentProcessId = 5; Name = 'codex app.exe'; CreationDate = (Get-Date).AddHours(-50).AddSeconds(-30) } }
        $ExecutionContext.SessionState.LanguageMode = 'ConstrainedLanguage'`;
      const args = ['-NoProfile', '-Command', `${standIn}\n${listCommand('win32').args.at(-1)}`];
      const rowOf = await listedRows({ program: pwsh, args, env: environment() });
      const { startedAt, ...rest } = rowOf(7);
      assert.deepEqual(
        [rest, Math.floor((Date.now() - startedAt) / 60_000), rowOf(4)],
        [{ parent: 5, name: 'codex app.exe' }, 50 * 60, undefined],
      );
    });

    it("lists the user's own processes in Constrained Language Mode, given stand-ins for Windows' cmdlets", async () => {
      const standIns = `
        function Get-CimInstance { @{ ProcessId = 7; ExecutablePath = 'C:\\José\\agy.exe'; CommandLine = 'agy [x]'; Sid = 'me' }
          if ($args[2] -like 'Name*') { @{ ProcessId = 8; CommandLine = 'agy'; Sid = 'other' } } }
        function Invoke-CimMethod { $args[1] }
        $ExecutionContext.SessionState.LanguageMode = 'ConstrainedLanguage'`;
      const { stdout, stderr } = await inPowerShell(`${standIns}\n${powershellArguments(['agy']).at(-1)}`);
      assert.deepEqual(
        parseProcesses(stdout),
        [{ pid: 7, executable: 'C:\\José\\agy.exe', commandLine: 'agy [x]' }],
        stderr,
      );
    });
  });
}
