import { unescape } from 'node:querystring';
import { itemsThatFit, v } from '../fields';
import { parseJson } from '../json';
import { systemPowerShell, systemProgram } from '../system-program';
import { gaveNoList, outputOf } from './command';
import { isAlive, loopbackPortAt, type ProcessInfo, type ProcessTable, type Socket } from './table';

const escaped = v.pipe(v.string(), v.transform(unescape));
const processRows = itemsThatFit(
  v.object({ pid: v.number(), executable: escaped, commandLine: v.pipe(escaped, v.nonEmpty()) }),
);

export const windowsProcesses: ProcessTable = {
  startsPrograms: true,
  async find(nameFragments, signal) {
    const powershell = { program: systemPowerShell(), args: powershellArguments(nameFragments) };
    return parseProcesses(await outputOf(powershell, signal));
  },
  // netstat starts at once, and runs where PowerShell is barred.
  async sockets(pids, signal) {
    const live = pids.filter(isAlive);
    if (live.length === 0) return [];
    const program = systemProgram('netstat.exe');
    const all = parseNetstat(await outputOf({ program, args: ['-ano'] }, signal));
    // Windows always has listeners of its own.
    if (all.length === 0) throw gaveNoList(program, 0);
    return all.filter(({ pid }) => live.includes(pid));
  },
  stillListens: isAlive,
};

/**
 * The script keeps to the cmdlets and core types that Constrained Language Mode allows. That mode refuses to
 * set the output's encoding, so text is percent-encoded. With no double quote, it survives Windows' quoting.
 */
export function powershellArguments(nameFragments: string[]): string[] {
  const filter = nameFragments.map((fragment) => `Name LIKE ''%${fragment}%''`).join(' OR ');
  const encoded = (property: string): string => `[uri]::EscapeDataString([string]$_.${property})`;
  const script = [
    "$ErrorActionPreference = 'Stop'",
    "$self = Get-CimInstance Win32_Process -Filter ('ProcessId = ' + $PID)",
    '$me = (Invoke-CimMethod -InputObject $self -MethodName GetOwnerSid).Sid',
    `$named = @(Get-CimInstance Win32_Process -Filter '${filter}')`,
    '$mine = @($named | Where-Object { (Invoke-CimMethod -InputObject $_ -MethodName GetOwnerSid -ErrorAction SilentlyContinue).Sid -eq $me })',
    `$rows = @($mine | ForEach-Object { @{ pid = $_.ProcessId; executable = ${encoded('ExecutablePath')}; commandLine = ${encoded('CommandLine')} } })`,
    'ConvertTo-Json -Compress -InputObject $rows',
  ];
  return ['-NoProfile', '-NonInteractive', '-Command', script.join('; ')];
}

/** With no such process PowerShell prints an empty list. If it prints no list at all, it failed. */
export function parseProcesses(output: string): ProcessInfo[] {
  const rows = parseJson(output.slice(output.lastIndexOf('[')));
  if (!Array.isArray(rows)) throw gaveNoList(systemPowerShell(), 0);
  return v.parse(processRows, rows).map((row) => ({ ...row, executable: row.executable || null }));
}

/** The state column is translated, so a listener is told by having no remote port. */
export function parseNetstat(output: string): Socket[] {
  return [...output.matchAll(/^ *TCP +\[?(\S+?)\]?:(\d+) +\S+:0 .* (\d+)\s*$/gm)].flatMap(
    ([, address = '', port, pid]) => {
      const loopback = loopbackPortAt(address, Number(port));
      return loopback ? { ...loopback, pid: Number(pid) } : [];
    },
  );
}
