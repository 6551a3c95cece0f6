import { entriesThatFit, orNull, v } from '../platform/fields';
import type { Documents, OpenDocuments } from './documents';
import { phraseSchema, storedFlag, storedPercent, storedTime } from './schemas';

const schema = v.object({
  percent: storedPercent,
  /** Until when each lifted limit, by id, may be used. */
  lifts: entriesThatFit(storedTime),
  /** The tool's profile or home. */
  folder: v.string(),
  /** The connection whose Logout removes it. */
  connection: v.string(),
  /** The tool had no such settings file before. */
  created: storedFlag,
  /** Why the tool would not run the guard, as of the last time it was asked. */
  refusal: orNull(phraseSchema),
});
type ReserveFile = v.InferOutput<typeof schema>;

/** Its key is that of the channel which reads its profile. */
export type StoredReserve = ReserveFile & { key: string };

export class Reserves {
  readonly folder: string;
  readonly #documents: Documents<ReserveFile>;

  constructor(open: OpenDocuments) {
    this.#documents = open('reserves', { version: 2, schema, durable: true });
    this.folder = this.#documents.folder;
  }

  list(): StoredReserve[] {
    return this.#documents.names().flatMap((key) => this.read(key) ?? []);
  }

  read(key: string): StoredReserve | null {
    const file = this.#documents.read(key);
    return file && { ...file, key };
  }

  save({ key, ...file }: StoredReserve): boolean {
    return this.#documents.write(key, file);
  }

  /** Changes the file as it is now, since another process may have changed or removed it. False if that failed. */
  update(key: string, change: (reserve: StoredReserve) => Partial<ReserveFile>): boolean {
    const before = this.read(key);
    if (!before) return true;
    const after = { ...before, ...change(before) };
    return JSON.stringify(after) === JSON.stringify(before) || this.save(after);
  }

  remove(key: string): void {
    this.#documents.remove(key);
  }

  pathOf(key: string): string {
    return this.#documents.pathOf(key);
  }
}
