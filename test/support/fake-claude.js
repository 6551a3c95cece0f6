/** Stands in for `claude`. A profile's `script.json` has its answers, and it waits while `hold` is in that folder. */
import { appendFileSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';

const folder = process.env.CLAUDE_CONFIG_DIR ?? join(homedir(), '.claude');
const { version = '2.1.353', account, usage } = JSON.parse(readFileSync(join(folder, 'script.json'), 'utf8'));
const log = (event, detail) =>
  appendFileSync(join(folder, 'log.jsonl'), `${JSON.stringify({ event, pid: process.pid, ...detail })}\n`);

if (process.argv.includes('--version')) {
  console.log(`${version} (Claude Code)`);
  process.exit();
}
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => log(signal));
const requests = readFileSync(0, 'utf8').trim().split('\n').map(JSON.parse);
log('start', { env: process.env, requests, files: readdirSync('.') });
while (existsSync(join(folder, 'hold'))) await setTimeout(20);

console.log('not JSON');
for (const { request_id, request } of usage ? requests : []) {
  const response = request.subtype === 'initialize' ? { account } : usage;
  console.log(
    JSON.stringify({ type: 'control_response', response: { subtype: 'success', request_id, response } }),
  );
}
log('end');
