/** Whether Codex would run our hooks. Only the user can trust them, in Codex itself. */
import { GUARD_PREFIX } from '../../../install/names';
import { itemsThatFit, orNull, v } from '../../../platform/fields';
import { phrase, type Phrase } from '../../../quota/language';

const EVENTS = ['userPromptSubmit', 'preModelRequest'];

export const UNTRUSTED = phrase(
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
const listSchema = orNull(v.object({ data: itemsThatFit(v.object({ hooks: itemsThatFit(hookSchema) })) }));

/** From the answer to `hooks/list`. Null if both hooks will run. */
export function refusalIn(result: unknown): Phrase | null {
  const ours = (v.parse(listSchema, result)?.data ?? [])
    .flatMap(({ hooks }) => hooks)
    .filter(({ command }) => command.includes(GUARD_PREFIX));
  const running = ours.filter(
    ({ enabled, trustStatus }) => enabled && ['trusted', 'managed'].includes(trustStatus),
  );
  const coversBoth = (hooks: typeof ours): boolean =>
    EVENTS.every((event) => hooks.some(({ eventName }) => eventName === event));
  return coversBoth(running) ? null : coversBoth(ours) ? UNTRUSTED : UNLISTED;
}
