import { entriesThatFit, itemsThatFit, v } from '../platform/fields';
import { ALERT_KINDS, type Watches } from '../quota/alerts';
import { SECOND } from '../quota/time';
import type { Documents, OpenDocuments } from './documents';
import type { Locks } from './locks';
import { storedPercent, storedTime } from './schemas';

export interface AlertState {
  watches: Watches;
  /** The permanent refusals and low balances that the user has been told of. */
  explained: string[];
}

/**
 * Older releases use `state.json`. We use another file, since they would drop the kinds of alert that they do not know.
 */
const [NAME, OLDER_NAME] = ['announced', 'state'];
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

/** Which alerts the user has seen. All windows share it, so that each alert is shown once. */
export class AlertStateFile {
  readonly #documents: Documents<AlertState>;

  constructor(
    open: OpenDocuments,
    private readonly locks: Locks,
  ) {
    this.#documents = open('alerts', { version: 1, schema });
  }

  /** Applies a pure change. Only if there is something to write is the lock taken, and the change made again under it. */
  async update<Outcome extends { state: AlertState }>(
    change: (state: AlertState, isLocked: boolean) => Outcome,
  ): Promise<Outcome | undefined> {
    const before = this.#read();
    const outcome = change(before, false);
    if (JSON.stringify(outcome.state) === JSON.stringify(before)) return outcome;
    return this.locks.hold('alerts', { waitMs: 8 * SECOND }, () => {
      const locked = change(this.#read(), true);
      this.#documents.write(NAME, locked.state);
      return locked;
    });
  }

  clear(): void {
    this.#documents.clear();
  }

  #read(): AlertState {
    return this.#documents.read(NAME) ?? this.#documents.read(OLDER_NAME) ?? { watches: {}, explained: [] };
  }
}
