/** Whether Codex would run our hooks. Only the user can trust them, in Codex itself. */
import { itemsThatFit, orNull, v } from '../../../platform/fields';
import { phrase } from '../../../quota/language';
import type { Refusal } from '../../../quota/model';
import { runsGuard } from './recognise';

const EVENTS = ['userPromptSubmit', 'preModelRequest'];

const UNTRUSTED = phrase(
  'Codex runs a hook only once you trust it. Start Codex, type /hooks, and trust ours under UserPromptSubmit and PreModelRequest.',
);
const UNLISTED = phrase(
  'Codex does not load both hooks. Update it, check that features.hooks is not off in its config.toml, and look for an error in its /hooks.',
);

const hookSchema = v.object({
  eventName: v.string(),
  command: v.string(),
  enabled: v.boolean(),
  trustStatus: v.string(),
});
const listSchema = orNull(
  v.object({ data: v.pipe(v.array(v.object({ hooks: itemsThatFit(hookSchema) })), v.nonEmpty()) }),
);

/** Reads the answer to `hooks/list`. Null if both hooks will run, and undefined for an answer that does not say. */
export function refusalIn(result: unknown): Refusal | null | undefined {
  const listed = v.parse(listSchema, result)?.data.flatMap(({ hooks }) => hooks);
  if (!listed) return undefined;
  const ours = listed.filter(({ command }) => runsGuard(command));
  const running = ours.filter(
    ({ enabled, trustStatus }) => enabled && ['trusted', 'managed'].includes(trustStatus),
  );
  const coversBoth = (hooks: typeof ours): boolean =>
    EVENTS.every((event) => hooks.some(({ eventName }) => eventName === event));
  if (coversBoth(running)) return null;
  return { message: coversBoth(ours) ? UNTRUSTED : UNLISTED, isPartial: running.length > 0 };
}
