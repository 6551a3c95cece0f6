import type { Reading } from '../quota/model';

/** A tool that pipes JSON to the command in its `statusLine` setting. */
export interface Feed {
  /** The word after `quota-glance feed`. */
  name: string;
  toolLabel: string;
  provider: string;
  settingsFile(): string;
  /** What the tool needs in `statusLine` beside `command`. */
  statusLineFields: Record<string, string | boolean>;
  /** Keeps the quota fields, and nothing else. */
  parse(input: unknown, now: number): FeedInput;
}

export interface FeedInput {
  reading: Reading;
  /** Tells one running copy of the tool from another, if it says. */
  terminal: string | null;
}

export const FEED_SOURCE = 'feed';
