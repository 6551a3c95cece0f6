import { spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { on, once } from 'node:events';
import { copyFileSync, existsSync, mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { generate } from 'selfsigned';
import { statusOf, summaryOf } from './replies.js';

const { cert, private: key } = await generate([{ name: 'commonName', value: 'localhost' }], {
  keyType: 'ec',
  algorithm: 'sha256',
});
export const selfSigned = { cert, key };

/** Each product's program and flags. Only the app from 2.34 on keeps its token off the command line. */
const PRODUCTS = {
  ide: [
    'Antigravity IDE/extensions/antigravity/bin/language_server_linux_x64',
    (token) => `--csrf_token ${token} --app_data_dir antigravity-ide --subclient_type ide`,
  ],
  app: [
    'Antigravity/resources/bin/language_server',
    () => '--standalone --subclient_type hub --app_data_dir antigravity --read_host_bridge_token_from_stdin',
  ],
  hub: ['.gemini/bin/agy', (token) => `--hub --app_data_dir=antigravity --csrf_token=${token}`],
  // As a proxy wrapper leaves it.
  wrapped: [
    'Antigravity IDE/extensions/antigravity/bin/language_server_linux_x64.bak',
    (token) => `--csrf_token ${token} --app_data_dir antigravity-ide --subclient_type ide`,
  ],
  tokenlessHub: ['.gemini/bin/agy', () => '--hub --app_data_dir=antigravity'],
  agy: ['.local/bin/agy', () => '--app_data_dir=antigravity-cli'],
  agyWithToken: ['.local/bin/agy', (token) => `--csrf_token=${token}`],
  windsurf: [
    'windsurf/extensions/windsurf/bin/language_server_linux_x64',
    (token) => `--ide_name windsurf --csrf_token ${token}`,
  ],
  // Found through its file alone, so an editor with another HOME never sees it.
  demo: ['simulated-antigravity', () => '--simulated'],
};

export function writeDiscoveryFile(home, file, dataFolder = 'antigravity') {
  const path = join(home, '.gemini', dataFolder, 'daemon', `hub_${file.httpsPort ?? file.httpPort}.json`);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, JSON.stringify(file), { mode: 0o600 });
  return path;
}

/** Starts Node under the real program's name and flags, on real sockets. It ends with this process. */
export async function startSimulator(sandbox, { product = 'app', plain = true, tls = true, ...state } = {}) {
  const csrfToken = randomUUID();
  const [path, flags] = PRODUCTS[product];
  const program = join(sandbox.home, path + (process.platform === 'win32' ? '.exe' : ''));
  mkdirSync(dirname(program), { recursive: true });
  if (!existsSync(program))
    (process.platform === 'win32' ? copyFileSync : symlinkSync)(process.execPath, program);

  const dataFolder = /--app_data_dir[ =](\S+)/.exec(flags(csrfToken))?.[1];
  if (dataFolder) mkdirSync(join(sandbox.home, '.gemini', dataFolder), { recursive: true });

  const args = ['-', ...flags(csrfToken).split(' ')];
  const child = spawn(program, args, {
    env: sandbox.env,
    stdio: ['pipe', 'inherit', 'inherit', 'ipc'],
  });
  const exited = once(child, 'exit');
  child.stdin.end(`import(${JSON.stringify(new URL('server.js', import.meta.url).href)})`);
  await once(child, 'message');

  let lastId = 0;
  async function tell(message) {
    const id = ++lastId;
    const replies = on(child, 'message');
    child.send({ id, ...message });
    for await (const [reply] of replies) if (reply.id === id) return reply;
  }

  const { ports } = await tell({
    start: { tls: tls && selfSigned, plain },
    set: { csrfToken, summary: summaryOf(), status: statusOf(), ...state },
  });
  const { httpPort, httpsPort } = ports;
  const writesFile = product === 'app' || product === 'demo';
  return {
    ...ports,
    pid: child.pid,
    program,
    args,
    csrfToken,
    file: writesFile
      ? writeDiscoveryFile(sandbox.home, {
          pid: child.pid,
          httpPort,
          httpsPort,
          csrfToken,
          lsVersion: '2.35.0',
        })
      : null,
    set: (changes) => tell({ set: changes }),
    requests: async () => (await tell({})).requests,
    /** Lets every handshake that was begun come to its end, and gives the errors of those that failed. */
    async handshakeErrors() {
      for (;;) {
        const { begun, finished, errors } = (await tell({ set: { holdsHandshakes: false } })).handshakes;
        if (finished + errors.length >= begun) return errors;
      }
    },
    quotaReads: async () =>
      (await tell({})).requests.filter(({ method }) => method === 'RetrieveUserQuotaSummary'),
    async stop() {
      child.kill();
      await exited;
    },
  };
}
