import { linuxProcesses } from './linux';
import type { ProcessTable } from './table';

export async function systemProcesses(): Promise<ProcessTable> {
  if (process.platform === 'linux') return linuxProcesses;
  if (process.platform === 'win32') return (await import('./windows')).windowsProcesses;
  return (await import('./macos')).macosProcesses;
}
