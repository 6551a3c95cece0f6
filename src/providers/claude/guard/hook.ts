/** Answers the guard's plugin, which sends its conversation's figures before a `request`, after an `answer`, or to `lift`. */
import { Inbox } from '../../../feed/inbox';
import { ingest } from '../../../feed/ingest';
import { line, orNull, understand, v } from '../../../platform/fields';
import { parseJson, readBounded } from '../../../platform/json';
import type { Gate } from '../../../reserve/gate';
import { claudeFeed, parseNote } from '../feed';
import { LABEL } from '../limits';

const inputSchema = v.object({ model: orNull(line), note: v.optional(v.unknown()) });

export async function claudeHook(occasion: string, gate: Gate): Promise<void> {
  const input = parseJson((await readBounded(process.stdin, LABEL)).toString());
  const { model, note } = understand(inputSchema, input, LABEL);
  // The mod reports the same figures, but may not have done so yet.
  if (note && gate.store.connections.has(gate.profile.key)) {
    const told = parseNote(note);
    ingest(new Inbox(claudeFeed, gate.store), gate.profile, told, told.at ?? Date.now());
  }
  if (occasion === 'lift') await gate.lift(model);
  process.stdout.write(
    JSON.stringify({ stop: occasion === 'request' ? await gate.stopFor(() => model) : null }),
  );
}
