import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { entriesThatFit, orNull, v } from '../platform/fields';
import { modifiedAt, remove, textOf } from '../platform/files';
import { parseJson } from '../platform/json';
import { orElse } from '../platform/or-else';
import { RESERVE_WINDOWS, STOP_KINDS, type LastStop } from '../quota/model';
import type { Documents, OpenDocuments } from './documents';
import { limitSchema, storedFlag, storedPercent, storedTime } from './schemas';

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

const stopSchema = v.object({
  at: storedTime,
  kind: v.picklist(STOP_KINDS),
  group: v.string(),
  limit: limitSchema,
});
const signInSchema = orNull(v.object({ changedAt: storedTime }));

export type StoredReserve = v.InferOutput<typeof schema>;

/** A reserve is named by its profile's key, and is changed only under `Store.changeSetup`. */
export class Reserves {
  readonly documents: Documents<StoredReserve>;
  /** Each reserve's last stop. A guard writes it, with no lock. */
  readonly stops: Documents<LastStop>;

  constructor(open: OpenDocuments) {
    // Release 0.3.0 would misread a reserve with more terms than a percentage, and would drop them with its next lift.
    const holds = ({ window, daily, wait }: StoredReserve): boolean => !window && !daily && !wait;
    this.documents = open('reserves', { version: 3, earlier: { version: 2, holds }, schema, durable: true });
    this.stops = open('stops', { version: 3, schema: stopSchema });
  }

  read(key: string): StoredReserve | null {
    return this.documents.read(key);
  }

  remove(key: string): void {
    this.documents.remove(key);
    this.stops.remove(key);
    remove(this.signInPathOf(key));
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

  /** Where a guard that is told its profile's account notes a change of that. */
  signInPathOf(key: string): string {
    return join(this.documents.folder, `${key}.sign-in`);
  }

  signInChangedAt(key: string): number | null {
    return v.parse(signInSchema, parseJson(textOf(this.signInPathOf(key)) ?? ''))?.changedAt ?? null;
  }

  forgetLooks(key: string): void {
    remove(this.signPathOf(key));
  }
}
