import { existsSync } from 'node:fs';
import { orNull, v } from '../platform/fields';
import type { Documents, OpenDocuments } from './documents';

/** A source that the user has connected or logged in to. It holds no secret. */
export interface Connection extends Details {
  id: string;
  provider: string;
  source: string;
  /** Null for a source that follows whichever account its tool is signed in to. */
  accountKey: string | null;
  /** The editor that alone can read it, with a secret or a sign-in of its own. */
  editor: string | null;
}

const text = orNull(v.string());
const schema = v.object({
  providerLabel: text,
  account: text,
  label: text,
  editorName: text,
  /** A tool that an editor found and the CLI might not. */
  executable: text,
  /** The tool's folder, where the connection is to one of several. */
  home: text,
});
export type Details = v.InferOutput<typeof schema>;

/** The id is the file's name and holds all that a login needs to work, so a damaged file loses only labels. */
export function connectionId(
  provider: string,
  source: string,
  holder?: { accountKey: string; editor?: string },
): string {
  return [provider, source, holder?.accountKey.slice(provider.length + 1), holder?.editor]
    .filter(Boolean)
    .join('.');
}

export class Connections {
  readonly folder: string;
  readonly #documents: Documents<Details>;

  constructor(open: OpenDocuments) {
    this.#documents = open('connections', { version: 1, schema, durable: true });
    this.folder = this.#documents.folder;
  }

  list(): Connection[] {
    return this.#documents.names().flatMap((id) => {
      const [, provider, source, account, editor] =
        /^([\w-]+)\.([\w-]+)(?:\+\w+|\.(\w+)(?:\.(\w+))?)?$/.exec(id) ?? [];
      if (!provider || !source) return [];
      return {
        ...this.detailsOf(id),
        id,
        provider,
        source,
        accountKey: account ? `${provider}.${account}` : null,
        editor: editor ?? null,
      };
    });
  }

  /** All null if the file is missing or damaged. */
  detailsOf(id: string): Details {
    return this.#documents.read(id) ?? v.parse(schema, {});
  }

  has(id: string): boolean {
    return existsSync(this.#documents.pathOf(id));
  }

  save(id: string, details: Details): boolean {
    return this.#documents.write(id, v.parse(schema, details));
  }

  remove(id: string): void {
    this.#documents.remove(id);
  }
}
