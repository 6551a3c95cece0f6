import { win32 } from 'node:path';

/** Windows PowerShell would load PowerShell 7's modules, and fail, if it inherited that one's module path. */
export const FOR_POWERSHELL = { PSModulePath: undefined, PSMODULEPATH: undefined };

export function systemPowerShell(): string {
  return systemProgram('WindowsPowerShell\\v1.0\\powershell.exe');
}

/** One of Windows' own programs by its full path, since a bare name is looked for in the working folder first. */
export function systemProgram(path: string): string {
  return win32.join(process.env.SystemRoot ?? 'C:\\Windows', 'System32', path);
}
