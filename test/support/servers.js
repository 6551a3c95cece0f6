import { once } from 'node:events';
import { createServer } from 'node:http';
import { createServer as createSecureServer } from 'node:https';
import { text } from 'node:stream/consumers';
import { answer } from './faults.js';
import { afterTest } from './hooks.js';

/** The editor rewrites links to 127.0.0.1, so servers that its browser visits are given another address. */
export const network = { host: '127.0.0.1' };

export async function listen(server, host = network.host, port = 0) {
  await once(server.listen(port, host), 'listening');
  const stop = () => {
    server.close();
    server.closeAllConnections();
  };
  afterTest(stop);
  return { origin: `http://${host}:${server.address().port}`, port: server.address().port, stop };
}

/** A loopback server that records each request and answers with what `handle` returns. */
export async function serve(handle, { tls, host, port } = {}) {
  const requests = [];
  const onRequest = async (incoming, response) => {
    const body = await text(incoming);
    const { pathname, searchParams } = new URL(incoming.url, 'http://server');
    const isJson = incoming.headers['content-type']?.includes('json');
    const request = {
      method: incoming.method,
      path: pathname,
      query: Object.fromEntries(searchParams),
      headers: incoming.headers,
      json: isJson && body ? JSON.parse(body) : undefined,
      form: isJson ? undefined : Object.fromEntries(new URLSearchParams(body)),
    };
    requests.push(request);
    answer(response, (await handle(request)) ?? { status: 404, json: {} });
  };
  const server = tls ? createSecureServer(tls, onRequest) : createServer(onRequest);
  return {
    ...(await listen(server, host, port)),
    requests,
    to: (path) => requests.filter((each) => each.path === path),
  };
}

export function redirectTo(address, parameters) {
  const url = new URL(address);
  for (const [name, value] of Object.entries(parameters))
    if (value !== undefined) url.searchParams.set(name, value);
  return { status: 302, headers: { location: url.href } };
}
