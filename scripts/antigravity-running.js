import { systemProcesses } from '../src/platform/processes/index.ts';
import { findServers } from '../src/providers/antigravity/local/discovery.ts';

export async function isAntigravityRunning() {
  const { servers } = await findServers({
    processes: systemProcesses(),
    listsProcesses: true,
    signal: new AbortController().signal,
    trace: () => undefined,
  });
  return servers.length > 0;
}
