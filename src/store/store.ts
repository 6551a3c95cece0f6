import { join } from 'node:path';
import { QuotaError, systemCode } from '../platform/errors';
import type { Log } from '../platform/log';
import { phrase } from '../quota/language';
import type { AlertStateFile } from './alert-state';
import { Connections } from './connections';
import { Documents } from './documents';
import type { History } from './history';
import { Locks } from './locks';
import { recordSchema, type SourceRecord } from './records';

/** The folder that windows, editors and the CLI share. Opening it touches no file. */
export class Store {
  readonly records: Documents<SourceRecord>;
  readonly connections: Connections;
  readonly locks: Locks;
  #alertState: Promise<AlertStateFile> | undefined;
  #lastFailure: string | undefined;

  constructor(
    readonly folder: string,
    private readonly log?: Log,
  ) {
    this.records = new Documents(join(folder, 'readings'), {
      schema: recordSchema,
      onFailure: this.onFailure,
    });
    this.connections = new Connections(join(folder, 'connections'), this.onFailure);
    this.locks = new Locks(join(folder, 'locks'), this.onFailure);
  }

  readonly onFailure = (error: unknown): void => {
    const cause = systemCode(error) ?? String(error);
    if (cause === this.#lastFailure) return;
    this.#lastFailure = cause;
    this.log?.warn(this.unwritable().message);
  };

  /** The error for something that must be stored and could not be. */
  unwritable(): QuotaError {
    return new QuotaError(
      'storage',
      phrase(
        'The folder {0} cannot be written ({1}). Free some space, fix its permissions, or set QUOTA_GLANCE_HOME.',
        this.folder,
        this.#lastFailure ?? 'EEXIST',
      ),
    );
  }

  async history(): Promise<History> {
    const { History } = await import('./history');
    return new History(join(this.folder, 'history'), this.onFailure);
  }

  alertState(): Promise<AlertStateFile> {
    return (this.#alertState ??= import('./alert-state').then(
      ({ AlertStateFile }) => new AlertStateFile(this),
    ));
  }

  /** A feed keeps a record for each account, under its own key and a suffix. */
  recordNamesOf(key: string, names = this.records.names()): string[] {
    return names.filter((name) => name === key || name.startsWith(`${key}.`));
  }

  /** Removes a source's readings, and all else about an account that no other source reads. */
  async forget(key: string): Promise<void> {
    const names = this.recordNamesOf(key);
    const accountKeys = new Set(names.map((name) => this.records.read(name)?.accountKey));
    for (const name of names) this.records.remove(name);
    for (const name of this.records.names()) accountKeys.delete(this.records.read(name)?.accountKey);

    const history = await this.history();
    for (const accountKey of accountKeys) if (accountKey) history.remove(accountKey);
    await (
      await this.alertState()
    ).update(({ watches, explained }) => ({
      state: {
        watches: Object.fromEntries(
          Object.entries(watches).filter(([name]) => !accountKeys.has(name.split('/')[0])),
        ),
        explained: explained.filter((name) => !name.startsWith(`${key}/`)),
      },
    }));
  }

  /** Removes readings, history and alert state. Logins stay, and so does a pause that a server asked for. */
  async clear(now: number): Promise<void> {
    const held = this.records.names().flatMap((name) => {
      const record = this.records.read(name);
      return record && (record.holdUntil > now || record.problem?.code === 'suspended')
        ? { name, record }
        : [];
    });
    this.records.clear();
    (await this.history()).remove();
    (await this.alertState()).clear();
    for (const { name, record } of held) {
      await this.records.write(name, { ...record, reading: null, readAt: null, drainedAt: {} });
    }
  }
}
