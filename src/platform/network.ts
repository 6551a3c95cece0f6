import { phrase, type Phrase } from '../quota/language';

export interface Outgoing {
  method: string;
  headers: Headers;
  body: string | undefined;
  signal: AbortSignal;
}

export interface Incoming {
  status: number;
  headers: Headers;
  body: AsyncIterable<Uint8Array> | null;
}

export type NetworkFault = 'certificate' | 'offline' | 'proxy';

/** How a process reaches the internet, and what its user can change when that fails. */
export interface Network {
  /** Sends one request, and follows no redirect. */
  ask(url: URL, request: Outgoing): Promise<Incoming>;
  explain(fault: NetworkFault, host: string): Phrase;
}

/** The editor adds its own proxy and certificates to the global fetch. */
export const editorNetwork: Network = {
  ask: (url, request) => fetch(url, { ...request, redirect: 'manual' }),
  explain: (fault, host) =>
    ({
      certificate: phrase(
        'The certificate of {0} is not trusted. If your network inspects HTTPS, install its root certificate and turn on the editor’s http.systemCertificates.',
        host,
      ),
      offline: phrase(
        'The connection to {0} failed. Check your network, and the editor’s http.proxy setting if you use a proxy.',
        host,
      ),
      proxy: phrase(
        'The proxy did not let a request to {0} through. Check the editor’s http.proxy setting and its sign-in.',
        host,
      ),
    })[fault],
};

let current = editorNetwork;

export function network(): Network {
  return current;
}

/** A process has one network. The CLI sets its own as it starts. */
export function setNetwork(next: Network): void {
  current = next;
}
