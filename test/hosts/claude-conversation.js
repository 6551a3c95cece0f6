/**
 * Runs Claude Code against a stand-in for Anthropic, with a turn for each of `turns`: the fractions used of
 * the two windows. With `args` it is run just so; without, it is driven as its editor panel drives it.
 */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { createInterface } from 'node:readline';
import { text } from 'node:stream/consumers';
import { AS_PANEL, modelReply } from './claude-protocol.js';

const { program, args, env, turns } = JSON.parse(process.argv[2]);
const turnMs = [];

const server = createServer(async (request, response) => {
  await text(request);
  if (!request.url.startsWith('/v1/messages')) return response.writeHead(404).end();
  const [fiveHours, week] = turns[turnMs.length] ?? turns.at(-1);
  const { headers, html } = modelReply(['Hello'], { fiveHours, week });
  response.writeHead(200, headers).end(html);
});
await once(server.listen(0, '127.0.0.1'), 'listening');

const claude = spawn(program, args ?? AS_PANEL, {
  env: {
    ...env,
    ANTHROPIC_BASE_URL: `http://127.0.0.1:${server.address().port}`,
    CLAUDE_CODE_OAUTH_TOKEN: 'made-up',
    CLAUDE_CODE_DISABLE_NONESSENTIAL_TRAFFIC: '1',
  },
  timeout: 100_000,
});
const ended = Promise.all([text(claude.stderr), once(claude, 'exit')]);

let askedAt, lastAskedAt;
function ask() {
  if (args || turnMs.length === turns.length) return claude.stdin.end();
  [askedAt, lastAskedAt] = [performance.now(), Date.now()];
  claude.stdin.write(`${JSON.stringify({ type: 'user', message: { role: 'user', content: 'Hi' } })}\n`);
}

let stdout = '';
ask();
for await (const line of createInterface(claude.stdout)) {
  if (args) stdout += `${line}\n`;
  else if (JSON.parse(line).type === 'result') {
    turnMs.push(performance.now() - askedAt);
    ask();
  }
}
const [stderr, [code]] = await ended;
server.close().closeAllConnections();
console.log(JSON.stringify({ code, stdout, stderr, turnMs, lastAskedAt }));
