/**
 * A profile is one of a tool's settings folders. Each has a sign-in of its own, and so is an account. The "first"
 * profile keeps the connection, launcher and account key that release 0.1.0 uses for the tool's only one.
 */
import { dirname, join } from 'node:path';
import { orNull, v } from '../platform/fields';
import { folderNamed, realPathOf } from '../platform/paths';
import { accountKeyOf } from '../store/accounts';
import { connectionId } from '../store/connections';
import type { Documents } from '../store/documents';
import { storedFlag } from '../store/schemas';
import type { Store } from '../store/store';
import { FEED_SOURCE, type Feed } from './feed';
import { statusLineChangesIn } from './status-line-change';

export interface Profile {
  folder: string;
  settingsFile: string;
  /** The folder's real path, or null for the first profile. */
  identity: string | null;
  accountKey: string;
  connectionId: string;
  /** Names its launcher, and the record of what was changed in its status line. */
  name: string;
}

const recordSchema = v.object({
  folder: orNull(v.string()),
  identity: orNull(v.string()),
  /** There was no settings file before. */
  created: storedFlag,
  /** A better route has been offered. */
  offered: storedFlag,
  /** So has the source that sees the limits which the tool does not report. */
  offeredAddOn: storedFlag,
});
type ProfileRecord = v.InferOutput<typeof recordSchema>;

export class Profiles {
  readonly #records: Documents<ProfileRecord>;

  constructor(
    readonly feed: Feed,
    readonly store: Store,
  ) {
    this.#records = store.documents('profiles', { version: 2, schema: recordSchema, durable: true });
  }

  /** The folder that this process's environment gives the tool, if it gives one. */
  get folderFromEnvironment(): string | null {
    const value = process.env[this.feed.profileVariable ?? ''];
    return value ? folderNamed(value) : null;
  }

  /** Those that were set up or connected. */
  list(): Profile[] {
    const first = this.#first();
    const others = this.#records.names().flatMap((id) => {
      const { folder, identity } = this.#recordOf(id);
      return id.startsWith(`${first.connectionId}.`) && folder && identity
        ? this.#profile(folder, identity)
        : [];
    });
    const isInUse = this.recordOf(first).folder !== null || this.#isFirstConnected();
    return isInUse ? [first, ...others] : others;
  }

  /** The profile that a folder is, or would be once connected. */
  at(folder: string): Profile {
    if (!this.feed.profileVariable) return this.#profile(folder, null);
    const real = realPathOf(folder);
    const known = [...this.list(), this.#first()].find((each) => realPathOf(each.folder) === real);
    return known ?? this.#profile(folder, real);
  }

  /** The one that the tool would use if it were started from this process. */
  own(): Profile {
    return this.at(this.folderFromEnvironment ?? this.feed.defaultFolder());
  }

  /** The profile of a connection. That names the folder too, so it works even if the profile's record is lost. */
  of({ id, account }: { id: string; account: string | null }): Profile {
    const known = this.list().find((each) => each.connectionId === id);
    if (known || account === null) return known ?? this.#first();
    return this.#profile(folderNamed(account), realPathOf(folderNamed(account)));
  }

  named(name: string): Profile {
    return this.list().find((each) => each.name === name) ?? this.#first();
  }

  /**
   * Release 0.1.0 did not record the folder of a status line that the user set by hand. The first folder to report is
   * taken for it.
   */
  settleFirst(): void {
    const first = this.#first();
    if (this.#isFirstConnected() && this.#folderOfFirst() === null)
      this.update(first, { folder: first.folder });
  }

  recordOf({ connectionId: id }: Profile): ProfileRecord {
    return this.#recordOf(id);
  }

  update(profile: Profile, changes: Partial<ProfileRecord>): boolean {
    return this.#records.write(profile.connectionId, { ...this.recordOf(profile), ...changes });
  }

  remove(profile: Profile): void {
    this.#records.remove(profile.connectionId);
  }

  #recordOf(id: string): ProfileRecord {
    return this.#records.read(id) ?? v.parse(recordSchema, {});
  }

  #isFirstConnected(): boolean {
    return this.store.connections.has(connectionId(this.feed.provider, FEED_SOURCE));
  }

  #first(): Profile {
    const folder = this.#folderOfFirst() ?? (this.#isFirstConnected() ? this.folderFromEnvironment : null);
    return this.#profile(folder ?? this.feed.defaultFolder(), null);
  }

  /** For a connection that release 0.1.0 made, only the record of the status line's change names the folder. */
  #folderOfFirst(): string | null {
    const { folder } = this.#recordOf(connectionId(this.feed.provider, FEED_SOURCE));
    const change =
      folder === null && this.#isFirstConnected() && statusLineChangesIn(this.store).read(this.feed.name);
    return change ? dirname(change.settingsFile) : (folder ?? this.#folderOfAddOn());
  }

  /** While the first profile's add-on stays connected, no other folder may take its account. */
  #folderOfAddOn(): string | null {
    const { provider, addOn } = this.feed;
    const id = addOn && connectionId(provider, addOn.source, { accountKey: accountKeyOf(provider, null) });
    return id ? this.store.connections.detailsOf(id).home : null;
  }

  #profile(folder: string, identity: string | null): Profile {
    const { provider, name } = this.feed;
    const accountKey = accountKeyOf(provider, identity);
    return {
      folder,
      settingsFile: join(folder, 'settings.json'),
      identity,
      accountKey,
      connectionId: connectionId(provider, FEED_SOURCE, identity === null ? undefined : { accountKey }),
      name: identity === null ? name : `${name}_${accountKey.slice(provider.length + 1)}`,
    };
  }
}
