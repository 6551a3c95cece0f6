/** How a tool is stopped at a reserve: an entry in its settings makes it run `quota-glance guard` before a request. */
import type { Profile } from '../profiles/tool';
import type { Store } from '../store/store';

/** Answers the tool in its own protocol. `occasion` is the word that our entry passes. */
export type Hook = (occasion: string, gate: Gate) => Promise<void>;

/** The reserve of the profile that is asking. */
export interface Gate {
  store: Store;
  profile: Profile;
  /**
   * Null if a request may go. It starts a read if one is due or the figures are older than `maxAgeMs`. The model is asked
   * for only if some limit is at the reserve.
   */
  stopFor(model: () => string | null, maxAgeMs?: number): Promise<Stop | null>;
  /** Lifts the limits that stop this model. */
  lift(model: string | null): Promise<void>;
}

export interface Stop {
  /** Names the limit and its reset. */
  reason: string;
  /** The reason, and how to go on. */
  line: string;
}
