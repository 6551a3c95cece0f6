/** Runs inside a process that looks like Antigravity's language server. Its parent steers it over IPC. */
import { once } from 'node:events';
import { createServer } from 'node:http';
import { createServer as createSecureServer } from 'node:https';
import { createServer as createSocketServer } from 'node:net';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { answer } from '../support/faults.js';

const state = { replies: {} };
const requests = [];
const handshakes = { begun: 0, finished: 0, errors: [] };
const heldHandshakes = [];
let cachedSummary;

function replyTo(request, method, body) {
  if (request.method !== 'POST' || request.headers['connect-protocol-version'] !== '1')
    return { status: 404 };
  if (state.csrfToken && request.headers['x-codeium-csrf-token'] !== state.csrfToken) {
    return { status: 401, json: { code: 'unauthenticated', message: 'missing CSRF token' } };
  }
  if (state.replies[method]) return state.replies[method];
  if (method === 'GetUserStatus') return { json: state.status };
  if (method !== 'RetrieveUserQuotaSummary') return { status: 404 };
  if (!state.caches || body.forceRefresh || !cachedSummary) cachedSummary = state.summary;
  return { json: cachedSummary };
}

async function onRequest(request, response) {
  const method = request.url.replace('/exa.language_server_pb.LanguageServerService/', '');
  const body = JSON.parse((await text(request).catch(() => '')) || '{}');
  requests.push({ method, body, headers: request.headers, tls: Boolean(request.socket.encrypted) });
  if (state.replyDelayMs) await sleep(state.replyDelayMs);
  answer(response, replyTo(request, method, body));
}

/** Notes what Go's server logs as a "TLS handshake error". With `holdsHandshakes` it is as slow as a busy one. */
function createTlsPort(tls) {
  const secure = createSecureServer(tls, onRequest)
    .on('secureConnection', () => handshakes.finished++)
    .on('tlsClientError', ({ code }) => handshakes.errors.push(code));
  return createSocketServer({ pauseOnConnect: true }, (socket) => {
    handshakes.begun++;
    const shakeHands = () => secure.emit('connection', socket);
    if (state.holdsHandshakes) heldHandshakes.push(shakeHands);
    else shakeHands();
  });
}

async function listen({ tls, plain }) {
  const servers = {
    // As the real LSP port does, this one accepts a connection and says nothing.
    lspPort: createSocketServer((socket) => socket.on('error', () => undefined).resume()),
    ...(tls && { httpsPort: createTlsPort(tls) }),
    ...(plain && { httpPort: createServer(onRequest) }),
  };
  for (const server of Object.values(servers)) await once(server.listen(0, '127.0.0.1'), 'listening');
  return Object.fromEntries(Object.entries(servers).map(([name, server]) => [name, server.address().port]));
}

process.on('message', async ({ id, set, start }) => {
  Object.assign(state, set);
  if (!state.holdsHandshakes) for (const shakeHands of heldHandshakes.splice(0)) shakeHands();
  process.send({ id, requests, handshakes, ports: start && (await listen(start)) });
});
// A terminal signals its whole group. The parent may still be steering this process, and ends it itself.
for (const signal of ['SIGINT', 'SIGHUP']) process.on(signal, () => undefined);
process.on('disconnect', () => process.exit());
process.send({ id: 0 });
