/**
 * Stands in for `codex app-server` where the real one cannot be made to fail. HOME holds its script and its log;
 * a Codex home's `auth.json` is that home's own script.
 */
import { spawn } from 'node:child_process';
import { appendFileSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';

const home = process.env.CODEX_HOME || join(homedir(), '.codex');
const ownScript = join(home, 'auth.json');
const script = JSON.parse(
  readFileSync(existsSync(ownScript) ? ownScript : join(homedir(), 'codex-script.json'), 'utf8'),
);
const log = (event, detail) =>
  appendFileSync(
    join(homedir(), 'codex-log.jsonl'),
    `${JSON.stringify({ event, detail, pid: process.pid })}\n`,
  );
const send = (message) => process.stdout.write(`${JSON.stringify(message)}\n`);

const RESULTS = {
  initialize: {},
  get 'hooks/list'() {
    const { hooks = {} } = existsSync(join(home, 'hooks.json'))
      ? JSON.parse(readFileSync(join(home, 'hooks.json'), 'utf8') || '{}')
      : {};
    const listed = Object.entries(hooks).flatMap(([event, groups]) =>
      groups
        .flatMap((group) => group.hooks)
        .map(({ command }) => ({
          eventName: event[0].toLowerCase() + event.slice(1),
          command,
          enabled: true,
          trustStatus: script.trust,
        })),
    );
    return { data: [{ hooks: listed }] };
  },
  'account/read': { account: { type: 'chatgpt', email: 'a@example.com', planType: 'plus' } },
  'account/rateLimits/read': { rateLimits: { primary: { usedPercent: 37, windowDurationMins: 300 } } },
};

log('start', process.argv.slice(2));
writeFileSync(join(homedir(), 'codex-environment.json'), JSON.stringify(process.env));
if (script.complaint) {
  console.error(script.complaint);
  process.exit(2);
}
if (script.leavesChild) {
  const options = { stdio: ['ignore', 'inherit', 'inherit'], detached: true };
  const child = spawn(process.execPath, ['-e', 'setTimeout(() => {}, 120_000)'], options);
  child.unref();
  log('left', child.pid);
}
for await (const line of createInterface({ input: process.stdin })) {
  const { id, method } = JSON.parse(line);
  log('call', method);
  const reply = script[method] ?? { result: RESULTS[method] };
  if (reply === 'flood') process.stdout.on('error', () => undefined).write('x'.repeat(3e6));
  if (id === undefined || typeof reply === 'string') continue;
  process.stdout.write('not JSON\n');
  send({ method: 'configWarning', params: {} });
  send({ id, method: 'a/request/of/its/own' });
  send({ id, ...reply });
}
setTimeout(() => log('end'), script.lingerMs ?? 0);
