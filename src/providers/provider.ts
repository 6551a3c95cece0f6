import type { Credential } from '../auth/credential';
import type { Prompts } from '../auth/prompts';
import type { Reply } from '../platform/http';
import type { Phrase } from '../quota/language';
import type { Reading } from '../quota/model';
import type { Connection } from '../store/connections';
import type { Store } from '../store/store';

/** A descriptor is cheap to build; all that does work is behind `Source.load`. */
export interface Provider {
  id: string;
  label: string;
  /** Set when a group's label, such as "requests", means little without the provider's. */
  qualifiesGroups?: boolean;
  /** The most trusted first. */
  sources: Source[];
}

export interface Source {
  id: string;
  /** `open` is read with no set-up, `opt-in` after Login, and `secret` with a token that one editor holds. */
  access: 'open' | 'opt-in' | 'secret';
  /** How the Login list offers it. */
  offer?: { title: Phrase; detail: Phrase };
  /** Set for a source that a tool feeds and we never poll: what to say until it first does. */
  awaiting?: Phrase;
  /** Turned off in the settings: it is neither read nor shown, but can be logged out of. */
  off?: boolean;
  minIntervalMs?: number;
  deadlineMs?: number;
  /** Changes with the settings that its readings depend on, which makes it due at once. */
  revision?: string;
  load(): Promise<Driver>;
}

export interface Driver {
  read?(context: ReadContext): Promise<Reading>;
  login?(context: LoginContext): Promise<Login>;
  /** Undoes what `login` set up outside the store. */
  logout?(store: Store): void;
  /** The tool's own command for signing in, to offer in a terminal when it is signed out. */
  signInCommand?(connection: Connection): { executable: string; args: string[] };
  /** Keeps that set-up working after an update. */
  upkeep?(context: SetupContext): Promise<void>;
  /** The origins that a token may go to. A login made for other origins is ended. */
  origins?: string;
}

export interface ReadContext {
  now: number;
  signal: AbortSignal;
  /** Asks a server with a cache of its own to skip it. */
  force: boolean;
  previous: Reading | null;
  connection: Connection | null;
  /** Records a step for Doctor. */
  note(step: Phrase): void;
  /** Keeps the source's lock until this settles, without holding up the reading. */
  linger(cleanUp: Promise<unknown>): void;
  /** Makes a request with a live token, and once more with a new one after a 401. */
  authorized(request: (credential: Credential) => Promise<Reply>): Promise<Reply>;
}

export interface SetupContext {
  store: Store;
  /** Where the extension's bundles are. */
  bundleFolder: string;
}

export interface LoginContext extends SetupContext {
  prompts: Prompts;
  /** This editor's logins to the same source. */
  existing: { connection: Connection; credential: Credential | null }[];
}

export interface Login {
  credential?: Credential;
  /** Tells one account from another. Without it the user is asked which login this one replaces. */
  identity?: string;
  account?: string;
  executable?: string;
  /** Shown once it is connected. */
  message?: string;
}
