import { once } from 'node:events';
import { createServer, type RequestListener, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { causeOf, QuotaError, systemCode } from '../platform/errors';
import { t } from '../quota/language';

export interface RedirectServer {
  url: string;
  dispose(): void;
}

const NO_IPV6 = ['EADDRNOTAVAIL', 'EAFNOSUPPORT', 'EPROTONOSUPPORT'];

const HEADERS = {
  'content-type': 'text/html; charset=utf-8',
  'content-security-policy': "default-src 'none'; style-src 'unsafe-inline'",
  'cache-control': 'no-store',
  'referrer-policy': 'no-referrer',
  connection: 'close',
};

/**
 * Listens on the loopback for a redirect to `address`, on its port or else a random one. `receive` says
 * whether a request was this attempt's.
 */
export async function listenForRedirect(
  address: string,
  returnUrl: string,
  receive: (parameters: URLSearchParams) => boolean,
): Promise<RedirectServer> {
  const url = new URL(address);
  const answer: RequestListener = (request, response) => {
    const [path, ...query] = (request.url ?? '').split('?');
    if (request.method !== 'GET' || path !== url.pathname) response.writeHead(404, HEADERS).end();
    else if (receive(new URLSearchParams(query.join('?'))))
      response.writeHead(200, HEADERS).end(returnPage(returnUrl));
    else
      response
        .writeHead(400, HEADERS)
        .end(page(t('This link is not for the login that is under way. Use the newest browser tab.')));
  };
  const servers: Server[] = [];
  const dispose = (): void => {
    for (const server of servers) {
      server.close();
      // A browser opens spare connections that it never uses; the page gets a moment to leave first.
      setTimeout(() => server.closeAllConnections(), 500).unref();
    }
  };
  // A browser may take either address for this name, so whoever held the other could be sent the code.
  const hosts = url.hostname === 'localhost' ? ['127.0.0.1', '::1'] : [url.hostname.replace(/^\[|\]$/g, '')];
  for (const host of hosts) {
    const server = createServer(answer);
    try {
      await once(server.listen(Number(url.port), host), 'listening');
    } catch (error) {
      if (servers.length > 0 && NO_IPV6.includes(systemCode(error) ?? '')) break;
      dispose();
      throw portUnusable(url.port, causeOf(error));
    }
    servers.push(server);
    url.port = String((server.address() as AddressInfo).port);
  }
  return { url: url.href, dispose };
}

function portUnusable(port: string, cause: string): QuotaError {
  return new QuotaError(
    'port-in-use',
    'Port {0} is needed for the login and cannot be used ({1}). Stop the program that has it, or configure another port.',
    port,
    cause,
  );
}

function returnPage(returnUrl: string): string {
  const link = escapeHtml(returnUrl);
  return page(
    t('The editor has the answer. You can close this tab.'),
    `<meta http-equiv="refresh" content="1;url=${link}">`,
    `<p><a href="${link}">${escapeHtml(t('Return to the editor'))}</a></p>`,
  );
}

function page(message: string, head = '', footer = ''): string {
  const style =
    ':root{color-scheme:light dark}body{font:16px/1.5 system-ui;text-align:center;margin:25vh 1em}';
  return `<!doctype html><meta charset="utf-8"><title>Quota Glance</title>${head}<style>${style}</style><h1>Quota Glance</h1><p>${escapeHtml(message)}</p>${footer}`;
}

function escapeHtml(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}
