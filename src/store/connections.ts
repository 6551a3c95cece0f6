import * as v from 'valibot';
import { orNull } from '../platform/fields';
import { Documents } from './documents';

/** What the user has opted in to. It holds no secret. */
export interface Connection extends Details {
  id: string;
  provider: string;
  source: string;
  /** Null for a source that follows whichever account its tool is signed in to. */
  accountKey: string | null;
  /** The editor that holds its secret, if it has one. */
  editor: string | null;
}

export interface Details {
  providerLabel: string | null;
  account: string | null;
  label: string | null;
  editorName: string | null;
  /** A tool that an editor found and the CLI might not. */
  executable: string | null;
}

const text = orNull(v.string());
const schema = v.object({
  providerLabel: text,
  account: text,
  label: text,
  editorName: text,
  executable: text,
});

/** All that a connection needs to work is in its id, which is its file's name, so damage costs only labels. */
export function connectionId(
  provider: string,
  source: string,
  holder?: { accountKey: string; editor: string },
): string {
  const suffix = holder ? `${holder.accountKey.slice(provider.length)}.${holder.editor}` : '';
  return `${provider}.${source}${suffix}`;
}

export class Connections {
  readonly #documents: Documents<Details>;

  constructor(
    readonly folder: string,
    onFailure: (error: unknown) => void,
  ) {
    this.#documents = new Documents(folder, { schema, durable: true, onFailure });
  }

  list(): Connection[] {
    return this.#documents.names().flatMap((id) => {
      const [, provider, source, account, editor] = /^([\w-]+)\.([\w-]+)(?:\.(\w+)\.(\w+))?$/.exec(id) ?? [];
      if (!provider || !source) return [];
      const details = this.#documents.read(id) ?? v.parse(schema, {});
      return {
        ...details,
        id,
        provider,
        source,
        accountKey: account ? `${provider}.${account}` : null,
        editor: editor ?? null,
      };
    });
  }

  has(id: string): boolean {
    return this.#documents.names().includes(id);
  }

  save(id: string, details: Details): Promise<boolean> {
    return this.#documents.write(id, v.parse(schema, details));
  }

  remove(id: string): void {
    this.#documents.remove(id);
  }
}
