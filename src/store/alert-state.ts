import { join } from 'node:path';
import * as v from 'valibot';
import { entriesThatFit, itemsThatFit } from '../platform/fields';
import { ALERT_KINDS, type Watches } from '../quota/alerts';
import { SECOND } from '../quota/time';
import { Documents } from './documents';
import { storedPercent, storedTime } from './records';
import type { Store } from './store';

export interface AlertState {
  watches: Watches;
  /** The permanent refusals that the user has been told of. */
  explained: string[];
}

const NAME = 'state';
const kinds = itemsThatFit(v.picklist(ALERT_KINDS));
const schema = v.object({
  watches: entriesThatFit(
    v.object({
      sample: v.object({ readAt: storedTime, percent: storedPercent, conditions: kinds }),
      lowest: storedPercent,
      cycleEndsAt: v.nullable(storedTime),
      fired: kinds,
      undelivered: kinds,
      spent: v.boolean(),
      muted: v.boolean(),
    }),
  ),
  explained: itemsThatFit(v.string()),
});

/** What has been said to the user, shared so that it is said once. */
export class AlertStateFile {
  readonly #documents: Documents<AlertState>;

  constructor(private readonly store: Store) {
    this.#documents = new Documents(join(store.folder, 'alerts'), { schema, onFailure: store.onFailure });
  }

  /** Applies a pure change. The lock is taken only when there is something to write. */
  async update<Outcome extends { state: AlertState }>(
    change: (state: AlertState) => Outcome,
  ): Promise<Outcome | undefined> {
    const before = this.#read();
    const outcome = change(before);
    if (JSON.stringify(outcome.state) === JSON.stringify(before)) return outcome;
    return this.store.locks.hold('alerts', { waitMs: 8 * SECOND }, async () => {
      const locked = change(this.#read());
      await this.#documents.write(NAME, locked.state);
      return locked;
    });
  }

  clear(): void {
    this.#documents.clear();
  }

  #read(): AlertState {
    return this.#documents.read(NAME) ?? { watches: {}, explained: [] };
  }
}
