import { mkdirSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import * as v from 'valibot';
import { isObject, parseJson } from '../platform/json';

export const FORMAT_VERSION = 1;
const MAX_FILE_BYTES = 8 * 1024 * 1024;

export interface DocumentOptions<Value> {
  schema: v.GenericSchema<unknown, Value>;
  /** Flushed to the disk, because it cannot be read again from a source. */
  durable?: boolean;
  onFailure(error: unknown): void;
}

/**
 * A folder of small, versioned JSON files, each replaced atomically. What cannot be written, to a full
 * disk or over a newer version's file, is kept in memory until that file changes.
 */
export class Documents<Value extends object> {
  readonly #unsaved = new Map<string, { value: Value; onDisk: string | null }>();

  constructor(
    readonly folder: string,
    private readonly options: DocumentOptions<Value>,
  ) {}

  names(): string[] {
    const saved = filesIn(this.folder).flatMap((file) => (file.endsWith('.json') ? file.slice(0, -5) : []));
    return [...new Set([...saved, ...this.#unsaved.keys()])].sort();
  }

  /** Null when the file is missing, damaged or from a newer version. */
  read(name: string): Value | null {
    const text = textOf(this.#path(name));
    const unsaved = this.#unsaved.get(name);
    if (unsaved?.onDisk === text) return unsaved.value;
    this.#unsaved.delete(name);

    const data = parseJson(text ?? '');
    if (!isObject(data) || data.version !== FORMAT_VERSION) return null;
    const result = v.safeParse(this.options.schema, data);
    return result.success ? result.output : null;
  }

  isFromNewerVersion(name: string): boolean {
    return isNewer(textOf(this.#path(name)));
  }

  /** Makes this process read the value back, without writing it. */
  remember(name: string, value: Value): void {
    this.#unsaved.set(name, { value, onDisk: textOf(this.#path(name)) });
  }

  /** Says whether it reached the disk. This process reads the value back either way. */
  async write(name: string, value: Value): Promise<boolean> {
    this.remember(name, value);
    if (this.isFromNewerVersion(name)) return false;
    try {
      const { default: writeAtomically } = await import('write-file-atomic');
      if (this.#unsaved.get(name)?.value !== value) return true;
      makeFolder(this.folder);
      const text = JSON.stringify({ version: FORMAT_VERSION, ...value });
      writeAtomically.sync(this.#path(name), text, { mode: 0o600, fsync: this.options.durable ?? false });
      this.#unsaved.delete(name);
      return true;
    } catch (error) {
      this.options.onFailure(error);
      return false;
    }
  }

  remove(name: string): void {
    this.#unsaved.delete(name);
    rmSync(this.#path(name), { force: true });
  }

  /** Also removes what an interrupted write left. */
  clear(): void {
    this.#unsaved.clear();
    for (const file of filesIn(this.folder))
      rmSync(join(this.folder, file), { force: true, recursive: true });
  }

  #path(name: string): string {
    return join(this.folder, `${name}.json`);
  }
}

export function isNewer(text: string | null): boolean {
  const data = parseJson(text ?? '');
  return isObject(data) && typeof data.version === 'number' && data.version > FORMAT_VERSION;
}

export function makeFolder(folder: string): void {
  mkdirSync(folder, { recursive: true, mode: 0o700 });
}

export function filesIn(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch {
    return [];
  }
}

export function textOf(path: string): string | null {
  try {
    const size = statSync(path, { throwIfNoEntry: false })?.size ?? Infinity;
    return size <= MAX_FILE_BYTES ? readFileSync(path, 'utf8') : null;
  } catch {
    return null;
  }
}
