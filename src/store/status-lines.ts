import { v } from '../platform/fields';
import { isObject } from '../platform/json';

export const statusLineChangeSchema = v.object({
  settingsFile: v.string(),
  /** There was no settings file before. */
  created: v.boolean(),
  /** The tool's `statusLine` as it was. */
  previous: v.optional(v.unknown()),
});

/** What connecting a status line changed, so that it can be chained to and undone. */
export type StatusLineChange = v.InferOutput<typeof statusLineChangeSchema>;

export function commandOf(statusLine: unknown): string | null {
  return isObject(statusLine) && typeof statusLine.command === 'string'
    ? statusLine.command.trim() || null
    : null;
}

/** The command that the tool ran before ours, unless the user had switched it off. */
export function earlierCommand(change: StatusLineChange | null): string | null {
  return isObject(change?.previous) && change.previous.enabled === false ? null : commandOf(change?.previous);
}
