import type { Claude, TelemetryRecord } from '../plugin-api';
import { hashOf } from '../plugin-figures';
import { readJson, type GuardPaths } from './program';

declare const PATHS: GuardPaths;

const loadedAt = Date.now();
let lastMark: number | null = null;
let noting: Promise<unknown> = Promise.resolve();

/** Notes when the profile's account changes, by a short hash of the ids that Claude Code puts in a record. */
export function noteSignIn($: Claude, record: TelemetryRecord, hasReserve: () => Promise<unknown>): void {
  const { 'user.account_uuid': account, 'organization.id': organization = '' } = record.attributes;
  const mark = account ? hashOf(`${account}/${organization}`) : null;
  if (mark === null || mark === lastMark) return;
  // The figures that a terminal gets as it starts are the new account's already.
  const changedAt = lastMark === null ? loadedAt : Date.now();
  lastMark = mark;
  noting = noting
    .then(async () => {
      const before = await readJson<{ mark?: number }>($, PATHS.signIn);
      if (before?.mark !== mark && (await hasReserve()))
        await $.fs.write(PATHS.signIn, JSON.stringify({ mark, changedAt: before && changedAt }));
    })
    .catch(() => null);
}

export function signInNoted(): Promise<unknown> {
  return noting;
}
