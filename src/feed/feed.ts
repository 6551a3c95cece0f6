import type { Phrase } from '../quota/language';
import type { Reading } from '../quota/model';
import { MINUTE } from '../quota/time';

/** A tool that pipes JSON to the command in its `statusLine` setting. */
export interface Feed {
  /** The word after `quota-glance feed`. */
  name: string;
  toolLabel: string;
  provider: string;
  /** What to say until it first reports. */
  awaiting: Phrase;
  /** For a tool that reports only some of its limits: the source that can ask for all, and what is missed without it. */
  addOn?: { source: string; unseen: Phrase };
  /** Where it keeps its `settings.json`. */
  defaultFolder(): string;
  /** The environment variable that gives it another folder, with a sign-in of its own. */
  profileVariable?: string;
  /** It ignores the whole of a settings file that has a comment or a comma too many. */
  needsPlainJson?: boolean;
  /** The setting, if any, with which the user has switched off what our entry needs. */
  offSwitchIn(settings: Record<string, unknown>): string | null;
  /** For a tool that loads a plugin of ours: where the settings say that is, and its files. */
  plugin?: { foldersIn(settings: Record<string, unknown>): string[]; files: string[] };
  /** What the tool needs in `statusLine` beside `type` and `command`. */
  statusLineFields?: Record<string, boolean>;
  /** On Windows it splits the command at spaces, and takes quotes for part of a name. */
  unquoted?: boolean;
  /** How long after its start the command must have ended. */
  deadlineMs: number;
  /** It asks its vendor as it starts, so a new terminal's first figures are new too. */
  asksAtStart?: boolean;
  /** Keeps the quota fields, and nothing else. */
  parse(input: unknown, now: number): FeedInput;
  /** Reads what the tool's plugin leaves in the inbox. */
  parseNote?(note: unknown): PluginInput;
}

export interface FeedInput {
  reading: Reading;
  /** Tells one running copy of the tool from another, if it says. */
  terminal: string | null;
  /** Changes with each request that this copy makes, if it says. */
  requests?: string;
  /** It was sent straight after a request, so its figures are new. */
  isMeasured?: boolean;
  /** Its reset times were counted from now, so they move while the tool sits idle. */
  hasDriftingResets?: boolean;
}

export interface PluginInput extends FeedInput {
  /** The value of the tool's profile variable. */
  profile: string | null;
  /** Null from the plugin of release 0.2.0. */
  at: number | null;
}

export const FEED_SOURCE = 'feed';
/** A tool cannot be asked, so its figures count as fresh for this long after it measured them. */
export const FRESH_FOR = 15 * MINUTE;
/** Set for the user's own status-line command, which may itself call the feed. */
export const NESTED = 'QUOTA_GLANCE_IN_FEED';
