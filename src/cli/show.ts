import { reportOf, type Report } from '../quota/report';
import { MINUTE } from '../quota/time';
import type { Scene } from '../view/scene';
import { print, printJson } from './output';
import type { Run } from './run';
import { tableForStdout } from './table';

/** Whoever asks gets a reading no older than this, however slowly the windows are polling. */
const MAX_AGE = 5 * MINUTE;

export async function show(run: Run): Promise<number> {
  const { json, provider } = run.options;
  const reader = run.reader(() => ({ maxAgeMs: MAX_AGE }));
  await run.read(reader);
  const scene = run.scene(reader.entries());
  if (json) printJson(reportIn(scene));
  else print(tableForStdout(scene));
  const code = exitCodeOf(scene);
  if (code !== 0 && !json && provider === undefined) (await import('./connect')).suggest(run);
  return code;
}

export function reportIn({ all, now }: Scene): Report {
  return reportOf(all, now);
}

export function exitCodeOf({ accounts }: Scene): number {
  return accounts.some(({ reading }) => reading) ? 0 : 1;
}
