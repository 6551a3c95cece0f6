import { outputOf } from './command';
import { isAlive, listenerAt, type Listener, type ProcessInfo, type ProcessTable } from './table';

const uid = (): string => String(process.getuid?.());

export const macosProcesses: ProcessTable = {
  async find(nameFragments, signal) {
    const all = parsePs(await outputOf('/bin/ps', ['-ww', '-U', uid(), '-o', 'pid=,command='], signal));
    return all.filter(({ commandLine }) => nameFragments.some((fragment) => commandLine.includes(fragment)));
  },
  async listeners(pid, signal) {
    if (!isAlive(pid)) return [];
    return parseLsof(await outputOf('/usr/sbin/lsof', lsofArguments(pid), signal));
  },
  stillListens: isAlive,
};

/** Without -a, lsof joins the conditions with "or" and lists every listener on the machine. */
export function lsofArguments(pid: number): string[] {
  return ['-nP', '-a', '-iTCP', '-sTCP:LISTEN', '-p', String(pid), '-u', uid(), '-Ftn'];
}

export function parsePs(output: string): ProcessInfo[] {
  return [...output.matchAll(/^ *(\d+) +(.+)$/gm)].map(([, pid, commandLine = '']) => ({
    pid: Number(pid),
    executable: null,
    commandLine,
  }));
}

export function parseLsof(output: string): Listener[] {
  return [...output.matchAll(/^tIPv([46])\nn\[?(.+?)\]?:(\d+)$/gm)].flatMap(
    ([, family, address = '', port]) => {
      const wildcard = family === '4' ? '0.0.0.0' : '::';
      return listenerAt(address === '*' ? wildcard : address, Number(port)) ?? [];
    },
  );
}
