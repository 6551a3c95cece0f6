import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { entriesThatFit, orNull, v } from '../platform/fields';
import { modifiedAt, remove } from '../platform/files';
import { orElse } from '../platform/or-else';
import { RESERVE_WINDOWS } from '../quota/model';
import type { Documents, OpenDocuments } from './documents';
import { storedFlag, storedPercent, storedTime } from './schemas';

const schema = v.object({
  percent: storedPercent,
  window: v.optional(v.nullable(v.picklist(RESERVE_WINDOWS)), null),
  daily: storedFlag,
  wait: storedFlag,
  lifts: entriesThatFit(storedTime),
  /** The folder of the reserve's profile. */
  folder: v.string(),
  /** When the guard was put in the tool's settings. Release 0.3.0 does not write it. */
  setAt: orNull(storedTime),
  /** Release 0.3.0 removes the reserve with this connection. */
  connection: v.string(),
  /** Release 0.3.0 says here that it made the tool's settings file. */
  created: storedFlag,
});

export type StoredReserve = v.InferOutput<typeof schema>;

/** A reserve is named by its profile's key, and is changed only under `Store.changeSetup`. */
export class Reserves {
  readonly documents: Documents<StoredReserve>;

  constructor(open: OpenDocuments) {
    // Release 0.3.0 would misread a reserve with more terms than a percentage, and would drop them with its next lift.
    const holds = ({ window, daily, wait }: StoredReserve): boolean => !window && !daily && !wait;
    this.documents = open('reserves', { version: 3, earlier: { version: 2, holds }, schema, durable: true });
  }

  read(key: string): StoredReserve | null {
    return this.documents.read(key);
  }

  remove(key: string): void {
    this.documents.remove(key);
    this.forgetLooks(key);
  }

  /** The guard's sign of life: an empty file, whose time says when the guard last looked at a request. */
  signPathOf(key: string): string {
    return join(this.documents.folder, `${key}.looked`);
  }

  lookedAt(key: string): number | null {
    return modifiedAt(this.signPathOf(key)) || null;
  }

  noteLook(key: string): void {
    orElse(undefined, () => writeFileSync(this.signPathOf(key), '', { mode: 0o600 }));
  }

  forgetLooks(key: string): void {
    remove(this.signPathOf(key));
  }
}
