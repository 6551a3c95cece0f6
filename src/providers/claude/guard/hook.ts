/** Answers the guard's plugin, which sends its conversation's figures before a `request`, after an `answer`, or to `lift`. */
import { ingest } from '../../../feed/ingest';
import { Profiles } from '../../../feed/profiles';
import { line, orNull, understand, v } from '../../../platform/fields';
import { parseJson, readBounded } from '../../../platform/json';
import type { Gate } from '../../guard';
import { claudeFeed, parseNote } from '../feed';
import { LABEL } from '../limits';

const inputSchema = v.object({ model: orNull(line), note: v.optional(v.unknown()) });

export async function claudeHook(occasion: string, gate: Gate): Promise<void> {
  const input = parseJson((await readBounded(process.stdin, LABEL)).toString());
  const { model, note } = understand(inputSchema, input, LABEL);
  if (note) {
    // The other plugin reports the same figures, but may not have done so yet.
    const [profiles, told] = [new Profiles(claudeFeed, gate.store), parseNote(note)];
    const profile = profiles.own();
    if (gate.store.connections.has(profile.connectionId))
      ingest(profiles, profile, told, told.at ?? Date.now());
  }
  if (occasion === 'lift') gate.lift(model);
  process.stdout.write(
    JSON.stringify({ stop: occasion === 'request' ? await gate.stopFor(() => model) : null }),
  );
}
