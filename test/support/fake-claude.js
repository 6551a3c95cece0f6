/** Stands in for `claude`. A profile's `script.json` has its answers, and it waits while `hold` is in that folder. */
import { once } from 'node:events';
import { appendFileSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout } from 'node:timers/promises';

const folder = process.env.CLAUDE_CONFIG_DIR ?? join(homedir(), '.claude');
const {
  version = '2.1.353',
  account,
  usage,
  stays,
} = JSON.parse(readFileSync(join(folder, 'script.json'), 'utf8'));
const log = (event, detail) =>
  appendFileSync(join(folder, 'log.jsonl'), `${JSON.stringify({ event, pid: process.pid, ...detail })}\n`);

if (process.argv.includes('--version')) {
  console.log(`${version} (Claude Code)`);
  process.exit();
}
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => log(signal));
const requests = [];
const input = createInterface({ input: process.stdin });
const closed = once(input, 'close').then(() => log('input closed'));
await new Promise((resolve) =>
  input.on('line', (line) => requests.push(JSON.parse(line)) === 2 && resolve()),
);
log('start', { env: process.env, requests, files: readdirSync('.') });
while (existsSync(join(folder, 'hold'))) await setTimeout(20);

console.log('not JSON');
for (const { request_id, request } of usage ? requests : []) {
  const response = request.subtype === 'initialize' ? { account } : usage;
  console.log(
    JSON.stringify({ type: 'control_response', response: { subtype: 'success', request_id, response } }),
  );
}
// The real one stays until its input closes, which few tests have the time for.
if (stays) await closed;
log('end');
process.exit();
