import { readdirSync, readFileSync, readlinkSync, statSync } from 'node:fs';
import { readdir } from 'node:fs/promises';
import { loopbackPortAt, type LoopbackPort, type ProcessInfo, type ProcessTable } from './table';

const LISTEN = '0A';

/** As /proc/net/tcp and tcp6 write them on a little-endian machine. */
const ADDRESSES: Record<string, string> = {
  '00000000': '0.0.0.0',
  '0100007F': '127.0.0.1',
  '00000000000000000000000000000000': '::',
  '00000000000000000000000001000000': '::1',
  '0000000000000000FFFF00000100007F': '::ffff:127.0.0.1',
};

export const linuxProcesses: ProcessTable = {
  startsPrograms: false,
  find,
  sockets: (pids) => Promise.resolve(pids.flatMap((pid) => ports(pid).map((each) => ({ ...each, pid })))),
  stillListens: (pid, { host, port }) =>
    ports(pid).some((other) => other.host === host && other.port === port),
};

async function find(nameFragments: string[]): Promise<ProcessInfo[]> {
  const pids = (await readdir('/proc').catch(() => [])).filter((name) => /^\d+$/.test(name));
  // These files are memory, so synchronous reads are cheaper than a trip each through the thread pool.
  return pids.map(Number).flatMap((pid) => {
    const argv = orNothing(() => readFileSync(`/proc/${pid}/cmdline`, 'utf8'), '').split('\0');
    const [executable = ''] = argv;
    if (!nameFragments.some((fragment) => executable.includes(fragment)) || !isOwn(pid)) return [];
    const words = argv.filter(Boolean).map((word) => (/\s/.test(word) ? `"${word}"` : word));
    return { pid, executable, commandLine: words.join(' ') };
  });
}

function ports(pid: number): LoopbackPort[] {
  if (!isOwn(pid)) return [];
  const descriptors = orNothing(() => readdirSync(`/proc/${pid}/fd`), []);
  const targets = new Set(
    descriptors.map((fd) => orNothing(() => readlinkSync(`/proc/${pid}/fd/${fd}`), '')),
  );
  // Our own socket tables, not the process's: if it is in another network namespace, its ports mean nothing here.
  const tables = ['tcp', 'tcp6'].map((name) =>
    orNothing(() => readFileSync(`/proc/self/net/${name}`, 'utf8'), ''),
  );
  return parseSocketTable(tables.join('\n'), (inode) => targets.has(`socket:[${inode}]`));
}

export function parseSocketTable(table: string, ownsInode: (inode: string) => boolean): LoopbackPort[] {
  return table.split('\n').flatMap((row) => {
    const [, local = '', , state, , , , , , inode = ''] = row.trim().split(/\s+/);
    const [address = '', port = ''] = local.split(':');
    if (state !== LISTEN || !ownsInode(inode)) return [];
    return loopbackPortAt(ADDRESSES[address] ?? '', parseInt(port, 16)) ?? [];
  });
}

function isOwn(pid: number): boolean {
  return orNothing(() => statSync(`/proc/${pid}`).uid === process.getuid?.(), false);
}

/** A process can end between any two reads of /proc, so a failed read gives the fallback. */
function orNothing<Value>(read: () => Value, nothing: Value): Value {
  try {
    return read();
  } catch {
    return nothing;
  }
}
