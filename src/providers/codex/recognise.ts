/** Finds our hooks in Codex's hooks.json. */
import { dirname } from 'node:path';
import { GUARD_PREFIX, RECORDER_PREFIX } from '../../install/names';
import { pathRunBy } from '../../install/recognise';
import { itemsThatFit, v } from '../../platform/fields';
import { isObject } from '../../platform/json';
import type { RouteEntry, ToolSettings } from '../../profiles/tool';

const groupsSchema = itemsThatFit(v.object({ hooks: itemsThatFit(v.object({ command: v.string() })) }));

/** Each of Codex's events that the guard hooks, and the word that tells the guard which it is. */
export const GUARD_EVENTS = { UserPromptSubmit: 'prompt', PreModelRequest: 'request' };
export const RECORDER_EVENT = 'PostModelRequest';

/** A guard counts only where both events run it. */
export function guardsIn(settings: ToolSettings): RouteEntry[] {
  const [prompt = [], request = []] = Object.keys(GUARD_EVENTS).map((event) =>
    entriesOf(event, runsGuard, settings),
  );
  return prompt.filter(({ launcher }) => request.some((other) => other.launcher === launcher));
}

export function recordersIn(settings: ToolSettings): RouteEntry[] {
  return entriesOf(RECORDER_EVENT, runsRecorder, settings);
}

export function runsGuard(command: string): boolean {
  return command.includes(`${GUARD_PREFIX}codex.`);
}

export function runsRecorder(command: string): boolean {
  return command.includes(`${RECORDER_PREFIX}codex.`);
}

function entriesOf(
  event: string,
  isOurs: (command: string) => boolean,
  { hooks }: ToolSettings,
): RouteEntry[] {
  return v
    .parse(groupsSchema, isObject(hooks) && hooks[event])
    .flatMap((group) => group.hooks.filter(({ command }) => isOurs(command)))
    .map(({ command }) =>
      pathRunBy(command.replace(/ (?:prompt|request)(?: (?:2>\/dev\/null \|\||;) exit 0)?$/, '')),
    )
    .map((launcher) =>
      isOurs(launcher) ? { storeFolder: dirname(dirname(launcher)), launcher } : { storeFolder: null },
    );
}
