import { entriesThatFit, itemsThatFit, v } from '../platform/fields';
import { ALERT_KINDS, type Watches } from '../quota/alerts';
import { SECOND } from '../quota/time';
import type { Documents, OpenDocuments } from './documents';
import { subjectOf } from './keys';
import type { Locks } from './locks';
import { storedPercent, storedTime } from './schemas';

export interface AlertState {
  watches: Watches;
  /** The keys of the notices that a window has shown. */
  explained: string[];
  /** Likewise for the user's command. */
  sent: string[];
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
      unsent: kinds,
      spent: v.boolean(),
      muted: v.boolean(),
    }),
  ),
  explained: itemsThatFit(v.string()),
  sent: itemsThatFit(v.string()),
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
    const apply = (isLocked: boolean): { outcome: Outcome; isChanged: boolean } => {
      const before = this.#read();
      const outcome = change(before, isLocked);
      return { outcome, isChanged: JSON.stringify(outcome.state) !== JSON.stringify(before) };
    };
    const unlocked = apply(false);
    if (!unlocked.isChanged) return unlocked.outcome;
    return this.locks.hold('alerts', { waitMs: 8 * SECOND }, () => {
      const { outcome, isChanged } = apply(true);
      if (isChanged) this.#documents.write(NAME, outcome.state);
      return outcome;
    });
  }

  /** Forgets what was said of the accounts or channels whose keys `isGone` picks. */
  async forget(isGone: (key: string) => boolean): Promise<void> {
    const isKept = (name: string): boolean => !isGone(subjectOf(name));
    await this.update(({ watches, explained, sent }) => ({
      state: {
        watches: Object.fromEntries(Object.entries(watches).filter(([name]) => isKept(name))),
        explained: explained.filter(isKept),
        sent: sent.filter(isKept),
      },
    }));
  }

  clear(): void {
    this.#documents.clear();
  }

  #read(): AlertState {
    return (
      this.#documents.read(NAME) ??
      this.#documents.read(OLDER_NAME) ?? { watches: {}, explained: [], sent: [] }
    );
  }
}
