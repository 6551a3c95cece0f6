import { outputOf } from './command';
import { isAlive, loopbackPortAt, type ProcessInfo, type ProcessTable, type Socket } from './table';

const uid = (): string => String(process.getuid?.());

export const macosProcesses: ProcessTable = {
  startsPrograms: true,
  async find(nameFragments, signal) {
    const ps = { program: '/bin/ps', args: ['-ww', '-U', uid(), '-o', 'pid=,command='] };
    const all = parsePs(await outputOf(ps, signal));
    return all.filter(({ commandLine }) => nameFragments.some((fragment) => commandLine.includes(fragment)));
  },
  async sockets(pids, signal) {
    const live = pids.filter(isAlive);
    if (live.length === 0) return [];
    return parseLsof(
      await outputOf({ program: '/usr/sbin/lsof', args: lsofArguments(live), emptyCode: 1 }, signal),
    );
  },
  stillListens: isAlive,
};

/** Without -a, lsof joins the conditions with "or" and lists every listener on the machine. */
export function lsofArguments(pids: number[]): string[] {
  return ['-nP', '-a', '-iTCP', '-sTCP:LISTEN', '-p', pids.join(), '-u', uid(), '-Ftn'];
}

export function parsePs(output: string): ProcessInfo[] {
  return [...output.matchAll(/^ *(\d+) +(.+)$/gm)].map(([, pid, commandLine = '']) => ({
    pid: Number(pid),
    executable: null,
    commandLine,
  }));
}

/** A line `p<pid>` opens each process's part. */
export function parseLsof(output: string): Socket[] {
  return output.split(/^p/m).flatMap((part) =>
    [...part.matchAll(/^tIPv([46])\nn\[?(.+?)\]?:(\d+)$/gm)].flatMap(([, family, address = '', port]) => {
      const wildcard = family === '4' ? '0.0.0.0' : '::';
      const loopback = loopbackPortAt(address === '*' ? wildcard : address, Number(port));
      return loopback ? { ...loopback, pid: parseInt(part) } : [];
    }),
  );
}
