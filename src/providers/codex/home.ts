import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { GUARD_PREFIX } from '../../install/names';
import { pathRunBy } from '../../install/recognise';
import { itemsThatFit, v } from '../../platform/fields';
import { filesIn, modifiedAt } from '../../platform/files';
import { isObject } from '../../platform/json';
import { folderNamed } from '../../platform/paths';
import { folderFromEnvironment } from '../../profiles/profiles';
import { RESERVE, type RouteEntry, type RouteKind, type Tool } from '../../profiles/tool';

/** Each turn writes these, whichever day its conversation began on. Our own read writes none of them. */
const WRITTEN_BY_A_TURN = /^(?:history\.jsonl|thread_history_\d+\.sqlite-wal)$/;

const groupsSchema = itemsThatFit(v.object({ hooks: itemsThatFit(v.object({ command: v.string() })) }));

/** Each of Codex's events that the guard hooks, and the word that tells the guard which it is. */
export const GUARD_EVENTS = { UserPromptSubmit: 'prompt', PreModelRequest: 'request' };

const guard: RouteKind = {
  id: 'guard',
  purpose: RESERVE,
  entriesIn({ hooks }) {
    const [prompt = [], request = []] = Object.keys(GUARD_EVENTS).map((event) =>
      v
        .parse(groupsSchema, isObject(hooks) && hooks[event])
        .flatMap((group) => group.hooks.flatMap(({ command }) => guardIn(command))),
    );
    return prompt.filter(({ launcher }) => request.some((other) => other.launcher === launcher));
  },
  load: async (profile, store) => (await import('./guard/route')).hooksRoute(profile, store),
};

/** Codex calls a profile a home. */
export const codexTool: Tool = {
  name: 'codex',
  label: 'Codex',
  provider: 'codex',
  source: 'app-server',
  usualFolder: () => join(homedir(), '.codex'),
  variable: 'CODEX_HOME',
  folderNamed(value) {
    // A shell's Codex takes a relative path from the current folder. An editor has none to speak of.
    const fromHere = folderNamed(value);
    return existsSync(fromHere) || value.startsWith('~') ? fromHere : resolve(homedir(), value);
  },
  signInFile: 'auth.json',
  settingsFile: 'hooks.json',
  needsPlainJson: true,
  routes: [guard],
  loadGuard: async () => (await import('./guard/hook')).codexHook,
};

export function ownHome(): string {
  return folderFromEnvironment(codexTool) ?? codexTool.usualFolder();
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

/** When Codex last took a turn, by the times of its files. None is opened. */
export function codexUsedAt(home = ownHome()): number {
  const day = newestIn(newestIn(newestIn(join(home, 'sessions'))));
  const files = [
    ...filesIn(home).flatMap((name) => (WRITTEN_BY_A_TURN.test(name) ? join(home, name) : [])),
    ...filesIn(day).map((name) => join(day, name)),
  ];
  return files.reduce((latest, file) => Math.max(latest, modifiedAt(file)), 0);
}

/** Conversations are filed by year, month and day. */
function newestIn(folder: string): string {
  const dated = filesIn(folder).filter((name) => /^\d+$/.test(name));
  return join(folder, dated.sort().at(-1) ?? '');
}
