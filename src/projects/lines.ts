/** Reads a file of the spool. */
import { readFileSync } from 'node:fs';
import { line as plainText, orNull, plausibleTime, v } from '../platform/fields';
import { isObject, parseJson } from '../platform/json';
import { orElse } from '../platform/or-else';
import { DAY } from '../quota/time';
import { storedFlag } from '../store/schemas';

const MAX_TOKENS = 1e10;
const MAX_USD = 1e6;

const upTo = (most: number): v.GenericSchema<unknown, number> =>
  v.pipe(v.number(), v.minValue(0), v.maxValue(most));
const tokens = v.fallback(upTo(MAX_TOKENS), 0);
const lineSchema = v.object({
  at: v.pipe(plausibleTime, v.transform(Math.floor)),
  tookMs: v.fallback(upTo(DAY), 0),
  root: v.pipe(v.string(), v.nonEmpty()),
  conversation: orNull(plainText),
  task: orNull(plainText),
  isDelegated: storedFlag,
  model: v.fallback(plainText, ''),
  input: tokens,
  output: tokens,
  cacheRead: tokens,
  cacheWrite: tokens,
  costUsd: orNull(upTo(MAX_USD)),
  isOnKey: storedFlag,
});

export type Line = v.InferOutput<typeof lineSchema>;

/**
 * The file's lines after the first `skipped`, with null for one that is damaged or a repeat. A last line that is cut short
 * is left out, since the rest may be on its way. Null if the file cannot be read.
 */
export function linesOf(path: string, skipped: number): { lines: (Line | null)[]; bytes: number } | null {
  const content = orElse(null, () => readFileSync(path));
  if (!content) return null;
  const parsed = content.toString().split('\n').slice(1).map(parseJson);
  if (parsed.at(-1) === undefined) parsed.pop();
  const ids = new Set<unknown>();
  const lines = parsed.map((data, index) => {
    const id = isObject(data) && data.id;
    const isRepeat = Boolean(id) && ids.has(id);
    ids.add(id);
    return index < skipped || isRepeat ? null : v.parse(orNull(lineSchema), data);
  });
  return { lines: lines.slice(skipped), bytes: content.length };
}
