import { rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { pause } from '../platform/clock';
import { systemCode } from '../platform/errors';
import { SECOND } from '../quota/time';
import { makeFolder } from './documents';

/** How long a dead holder's lock stands. A live holder renews it every second. */
const STALE_AFTER = 4 * SECOND;
const POLL = 40;

export interface Wait {
  waitMs: number;
  /** Checked while waiting: the holder may have done the work. */
  stillWanted?(): boolean;
}

export class Locks {
  constructor(
    private readonly folder: string,
    private readonly onFailure: (error: unknown) => void,
  ) {}

  /**
   * Runs work under a lock that every process sees, or returns undefined if the wait is given up. Where the
   * disk allows no lock the work runs without one, since live figures matter more than a saved request.
   */
  async hold<Result>(name: string, wait: Wait, work: () => Promise<Result>): Promise<Result | undefined> {
    const release = await this.#acquire(join(this.folder, name), wait);
    if (!release) return undefined;
    try {
      return await work();
    } finally {
      // It only fails when the lock is already gone.
      await release().catch(() => undefined);
    }
  }

  async #acquire(path: string, wait: Wait): Promise<(() => Promise<void>) | null> {
    const { default: lockfile } = await import('proper-lockfile');
    // A lock lost to a sleep or a clock change costs one extra read; the default handler would throw from a timer.
    const options = { realpath: false, stale: STALE_AFTER, update: SECOND, onCompromised: () => undefined };
    for (let waited = 0; ; waited += POLL) {
      try {
        makeFolder(this.folder);
        return await lockfile.lock(path, options);
      } catch (error) {
        if (systemCode(error) !== 'ELOCKED') {
          this.onFailure(error);
          return () => Promise.resolve();
        }
      }
      dropIfFromFuture(`${path}.lock`);
      await pause(POLL);
      if (waited >= wait.waitMs || wait.stillWanted?.() === false) return null;
    }
  }
}

/** After the clock is set back, a dead holder's lock would look young for as long as the jump. */
function dropIfFromFuture(path: string): void {
  const modifiedAt = statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
  if (modifiedAt > Date.now() + STALE_AFTER) rmSync(path, { force: true, recursive: true });
}
