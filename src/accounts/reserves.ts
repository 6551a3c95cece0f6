/** A channel's reserve, with the first reason why its tool would not be stopped at it. */
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { decodedFile, type BrokenLink } from '../feed/links';
import { guardLauncherPath, guardPath } from '../install/names';
import { filesRunBy } from '../install/recognise';
import { isObject, parseJson } from '../platform/json';
import { nameOfFolder } from '../platform/paths';
import type { Guard } from '../providers/guard';
import { phrase } from '../quota/language';
import type { Reserve, ReserveFault } from '../quota/model';
import type { StoredReserve } from '../store/reserves';
import type { Store } from '../store/store';
import type { Channel } from './channels';

export function canKeepReserve({ source, connection }: Channel): boolean {
  return source?.guard !== undefined && connection !== null;
}

/** `link` is what keeps the tool's own figures from coming, if anything. */
export function reserveOf(channel: Channel, link: BrokenLink | null, store: Store): Reserve | null {
  const guard = channel.source?.guard;
  const stored = canKeepReserve(channel) ? store.reserves.read(channel.key) : null;
  if (!guard || !stored) return null;
  const { key, percent, lifts } = stored;
  // Settings that the tool cannot load, or that switch our mod off, do the same to the guard.
  const fault: ReserveFault | null =
    link?.problem.code === 'bad-file'
      ? { message: link.problem.message, remedy: 'doctor' }
      : faultOf(stored, guard, channel, store);
  return { key, percent, lifts, fault };
}

function faultOf(
  { key, folder, refusal }: StoredReserve,
  guard: Guard,
  { provider }: Channel,
  store: Store,
): ReserveFault | null {
  const [settingsFile, entry] = [join(folder, guard.settingsFile), guard.entryFor(key)];
  const text = decodedFile(settingsFile)?.text ?? '';
  const missing = [
    guardPath(store.folder, entry),
    ...filesRunBy(guardLauncherPath(store.folder, provider.id)),
  ].find((path) => !existsSync(path));
  const cause =
    !text.includes(entry) || !isObject(parseJson(text))
      ? phrase(
          '{0} is not valid JSON, or no longer names the guard. Set the reserve again.',
          nameOfFolder(settingsFile),
        )
      : missing && phrase('{0} is missing. Set the reserve again.', nameOfFolder(missing));
  if (cause) return { message: cause, remedy: 'keepReserve' };
  return refusal && { message: refusal, remedy: 'refresh' };
}
