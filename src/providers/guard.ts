/** How a tool is stopped at a reserve: an entry in its settings makes it run `quota-glance guard` before a request. */
import type { Route } from '../feed/routes';
import type { SettingsFile } from '../feed/settings-file';
import type { Phrase } from '../quota/language';
import type { Store } from '../store/store';

export interface Guard {
  /** The file, in a profile's folder, that the entry goes in. */
  settingsFile: string;
  /** The name, in the store's `guards/`, of what the entry points to. */
  entryFor(reserveKey: string): string;
  loadSetup(): Promise<GuardSetup>;
  loadHook(): Promise<Hook>;
}

export interface GuardSetup {
  routeFor(store: Store, reserve: { key: string; folder: string }): Route;
  /** Throws if the tool could never run the guard. */
  demandPossible?(file: SettingsFile, store: Store): void;
  /** For a tool that refuses a new entry until the user has done something there. */
  refusalAtFirst?: Phrase;
  /** What the user should know once the entry is made. */
  afterwards?: Phrase;
}

/** Answers the tool in its own protocol. `occasion` is the word that our entry passes. */
export type Hook = (occasion: string, gate: Gate) => Promise<void>;

/** The reserve of the profile that is asking. */
export interface Gate {
  store: Store;
  /**
   * Null if a request may go. It starts a read if one is due or the figures are older than `maxAgeMs`. The model is asked
   * for only if some limit is at the reserve.
   */
  stopFor(model: () => string | null, maxAgeMs?: number): Promise<Stop | null>;
  /** Lifts the limits that stop this model. */
  lift(model: string | null): void;
}

export interface Stop {
  /** Names the limit and its reset. */
  reason: string;
  /** The reason, and how to go on. */
  line: string;
}
