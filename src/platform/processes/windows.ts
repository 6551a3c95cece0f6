import { win32 } from 'node:path';
import * as v from 'valibot';
import { itemsThatFit, orNull } from '../fields';
import { parseJson } from '../json';
import { outputOf } from './command';
import { isAlive, listenerAt, type Listener, type ProcessInfo, type ProcessTable } from './table';

const processRows = itemsThatFit(
  v.object({ ProcessId: v.number(), ExecutablePath: orNull(v.string()), CommandLine: v.string() }),
);
const listenerRows = itemsThatFit(v.object({ LocalAddress: v.string(), LocalPort: v.number() }));

export const windowsProcesses: ProcessTable = {
  async find(nameFragments, signal) {
    const filter = nameFragments.map((fragment) => `Name LIKE '%${fragment}%'`).join(' OR ');
    return parseProcesses(
      await query(`${ownProcesses(filter)} | Select-Object ProcessId,ExecutablePath,CommandLine`, signal),
    );
  },
  async listeners(pid, signal) {
    if (!isAlive(pid)) return [];
    const ports = 'ForEach-Object { Get-NetTCPConnection -State Listen -OwningProcess $_.ProcessId }';
    const pipeline = `${ownProcesses(`ProcessId = ${pid}`)} | ${ports} | Select-Object LocalAddress,LocalPort`;
    return parseListeners(await query(pipeline, signal));
  },
  stillListens: isAlive,
};

function ownProcesses(filter: string): string {
  const isMine = '(Invoke-CimMethod -InputObject $_ -MethodName GetOwnerSid).Sid -eq $me';
  return `Get-CimInstance Win32_Process -Filter '${filter.replaceAll("'", "''")}' | Where-Object { ${isMine} }`;
}

/** Single quotes only, so that the script survives Windows' quoting of an argument. */
export function powershellArguments(pipeline: string): string[] {
  const script = [
    "$ErrorActionPreference = 'SilentlyContinue'",
    '[Console]::OutputEncoding = [Text.Encoding]::UTF8',
    '$me = [Security.Principal.WindowsIdentity]::GetCurrent().User.Value',
    `${pipeline} | ConvertTo-Json -Compress`,
  ];
  return ['-NoProfile', '-NonInteractive', '-Command', script.join('; ')];
}

function query(pipeline: string, signal: AbortSignal): Promise<string> {
  // By full path: Windows would look in the working directory first.
  const system = process.env.SystemRoot ?? 'C:\\Windows';
  const powershell = win32.join(system, 'System32', 'WindowsPowerShell', 'v1.0', 'powershell.exe');
  return outputOf(powershell, powershellArguments(pipeline), signal);
}

/** ConvertTo-Json gives nothing for no hit, an object for one and an array for more. */
function rowsOf(output: string): unknown[] {
  return [parseJson(output)].flat();
}

export function parseProcesses(output: string): ProcessInfo[] {
  return v.parse(processRows, rowsOf(output)).map((row) => ({
    pid: row.ProcessId,
    executable: row.ExecutablePath,
    commandLine: row.CommandLine,
  }));
}

export function parseListeners(output: string): Listener[] {
  return v
    .parse(listenerRows, rowsOf(output))
    .flatMap((row) => listenerAt(row.LocalAddress, row.LocalPort) ?? []);
}
