/** Stands in for a Copilot that is too old for `account.getCurrentAuth`. */
import { readFileSync } from 'node:fs';

const RESULTS = {
  'auth.getStatus': { isAuthenticated: true, login: 'sample-user' },
  'account.getQuota': JSON.parse(readFileSync(new URL('../samples/copilot-cli-quota.json', import.meta.url))),
};

for await (const chunk of process.stdin) {
  const { id, method } = JSON.parse(String(chunk).split('\r\n\r\n')[1]);
  const answer = RESULTS[method] ? { result: RESULTS[method] } : { error: { code: -32601, message: '' } };
  const body = JSON.stringify({ id, ...answer });
  process.stdout.write(`Content-Length: ${Buffer.byteLength(body)}\r\n\r\n${body}`);
}
