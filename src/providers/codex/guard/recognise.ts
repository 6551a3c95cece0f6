/** Finds our hooks in Codex's hooks.json. */
import { dirname } from 'node:path';
import { GUARD_PREFIX } from '../../../install/names';
import { pathRunBy } from '../../../install/recognise';
import { itemsThatFit, v } from '../../../platform/fields';
import { isObject } from '../../../platform/json';
import type { RouteEntry, ToolSettings } from '../../../profiles/tool';

const groupsSchema = itemsThatFit(v.object({ hooks: itemsThatFit(v.object({ command: v.string() })) }));

/** Each of Codex's events that the guard hooks, and the word that tells the guard which it is. */
export const GUARD_EVENTS = { UserPromptSubmit: 'prompt', PreModelRequest: 'request' };

/** A guard counts only where both events run it. */
export function guardsIn({ hooks }: ToolSettings): RouteEntry[] {
  const [prompt = [], request = []] = Object.keys(GUARD_EVENTS).map((event) =>
    v
      .parse(groupsSchema, isObject(hooks) && hooks[event])
      .flatMap((group) => group.hooks.flatMap(({ command }) => guardIn(command))),
  );
  return prompt.filter(({ launcher }) => request.some((other) => other.launcher === launcher));
}

export function runsGuard(command: string): boolean {
  return command.includes(`${GUARD_PREFIX}codex.`);
}

function guardIn(command: string): RouteEntry[] {
  if (!runsGuard(command)) return [];
  const launcher = pathRunBy(
    command.replace(/ (?:prompt|request)(?: (?:2>\/dev\/null \|\||;) exit 0)?$/, ''),
  );
  return [
    runsGuard(launcher) ? { storeFolder: dirname(dirname(launcher)), launcher } : { storeFolder: null },
  ];
}
