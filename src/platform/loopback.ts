import { ClientRequest, type IncomingMessage } from 'node:http';
import { connect, type Socket } from 'node:net';
import { parseJson, readBounded } from './json';
import { USER_AGENT } from './product';

export interface LoopbackAddress {
  host: '127.0.0.1' | '::1';
  port: number;
  tls: boolean;
}

export interface LoopbackRequest {
  path: string;
  headers: Record<string, string>;
  json: unknown;
  /** Names the other end in errors. */
  peer: string;
  signal: AbortSignal;
}

/**
 * Posts JSON to a server on this machine. The editor patches fetch and http.request to use its proxy;
 * a bare ClientRequest on a socket of our own has no agent that could.
 */
export async function postToLoopback(
  address: LoopbackAddress,
  { path, headers, json, peer, signal }: LoopbackRequest,
): Promise<{ status: number; json: unknown }> {
  const createConnection = await connectorFor(address);
  signal.throwIfAborted();
  const request = new ClientRequest({
    host: address.host,
    port: address.port,
    method: 'POST',
    path,
    headers: { 'content-type': 'application/json', 'user-agent': USER_AGENT, ...headers },
    createConnection,
    signal,
  });
  const response = await new Promise<IncomingMessage>((resolve, reject) =>
    request.on('response', resolve).on('error', reject).end(JSON.stringify(json)),
  );
  const body = await readBounded(response, peer);
  // Closed now, or the caller's signal would abort it later, and building that error is slow.
  request.destroy();
  return { status: response.statusCode ?? 0, json: parseJson(body.toString()) };
}

async function connectorFor({ host, port, tls }: LoopbackAddress): Promise<() => Socket> {
  if (!tls) return () => connect({ host, port });
  const secure = await import('node:tls');
  // The certificate is self-signed; the caller has checked whose port this is instead. An empty list of
  // authorities saves loading the system's.
  return () => secure.connect({ host, port, rejectUnauthorized: false, ca: [] });
}
