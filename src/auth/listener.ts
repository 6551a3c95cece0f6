import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { QuotaError, systemCode } from '../platform/errors';
import { phrase, t } from '../quota/language';

export interface Listener {
  url: string;
  dispose(): void;
}

const HEADERS = {
  'content-type': 'text/html; charset=utf-8',
  'content-security-policy': "default-src 'none'; style-src 'unsafe-inline'",
  'cache-control': 'no-store',
  'referrer-policy': 'no-referrer',
  connection: 'close',
};

/**
 * Listens on 127.0.0.1 for a redirect to `address`, on its port or else a random one. `receive` says
 * whether a request was this attempt's.
 */
export async function listenForRedirect(
  address: string,
  returnUrl: string,
  receive: (parameters: URLSearchParams) => boolean,
): Promise<Listener> {
  const url = new URL(address);
  const server = createServer((request, response) => {
    const [path, ...query] = (request.url ?? '').split('?');
    if (request.method !== 'GET' || path !== url.pathname) response.writeHead(404, HEADERS).end();
    else if (receive(new URLSearchParams(query.join('?'))))
      response.writeHead(200, HEADERS).end(returnPage(returnUrl));
    else
      response
        .writeHead(400, HEADERS)
        .end(page(t('This link is not for the login that is under way. Use the newest browser tab.')));
  });
  try {
    await once(server.listen(Number(url.port), '127.0.0.1'), 'listening');
  } catch (error) {
    throw new QuotaError(
      'port-in-use',
      phrase(
        'Port {0} is needed for the login and cannot be used ({1}). Stop the program that has it, or configure another port.',
        url.port,
        systemCode(error) ?? '',
      ),
    );
  }
  url.port = String((server.address() as AddressInfo).port);
  return {
    url: url.href,
    dispose() {
      server.close();
      // A browser opens spare connections that it never uses; the page gets a moment to leave first.
      setTimeout(() => server.closeAllConnections(), 500).unref();
    },
  };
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
