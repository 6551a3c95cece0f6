/**
 * What the guard's plugin does for every request. Starting a program takes too long for that, so it only looks whether
 * any figure may be at the reserve. If one may be, `quota-glance guard` decides.
 */
import { limitsOf, newLimit, type Group, type Limit } from '../../../quota/model';
import { KEEPS_NOTHING, keptOf, WINDOW_MINUTES, type Keeper } from '../../../quota/reserve';
import { MINUTE, SECOND } from '../../../quota/time';
import type { Stop } from '../../../reserve/gate';
import type { StoredReading } from '../../../store/accounts';
import type { Claude } from '../plugin-api';
import type { Measurement } from '../plugin-figures';
import { isOwnProfile, paysFromPlan } from '../plugin-profile';
import { readJson, tell, type GuardPaths, type Question } from './program';
import { signInNoted } from './sign-in';

declare const PATHS: GuardPaths;

/** A report within ten seconds of a sign of life is taken for checked, so a sign need not be left at every request. */
const SIGN_EVERY = 2 * SECOND;
const ASK_USAGE_EVERY = 10 * MINUTE;
const WINDOWS = new Map([
  ['five_hour', WINDOW_MINUTES['5h']],
  ['seven_day', WINDOW_MINUTES.week],
]);
/** Any limit may turn out to bind the request, and to be paid for once it is barred. */
const ANY_GROUP: Group = { id: '', label: '', models: [], limits: [], paidBy: 'extra-usage' };

export interface Figures {
  reserve: Keeper;
  /** This conversation's last, which the store may not have yet. */
  note: Measurement | null;
  /** Each with the time of its measurement. */
  limits: Limit[];
  usage: StoredReading | null;
}

let note: Measurement | null = null;
let reserve: Keeper | null = null;
let [signedAt, usageAskedAt] = [0, 0];
/** What Quota Glance last let pass, so that it is not asked the same again. */
let cleared: string | null = null;

/** Null without a reserve. */
export async function readFigures($: Claude): Promise<Figures | null> {
  const [kept, reported, usage] = await Promise.all([
    readReserve($),
    readJson<StoredReading>($, PATHS.reported),
    readJson<StoredReading>($, PATHS.usage),
  ]);
  const stored = [reported, usage].flatMap((each) =>
    limitsOf(each?.reading).map((limit) => ({ ...limit, readAt: each?.readAt })),
  );
  return kept && { reserve: kept, note, limits: [...limitsInNote(), ...stored], usage };
}

export async function readReserve($: Claude): Promise<Keeper | null> {
  let stored: Partial<Keeper> | null = null;
  if (await isOwnProfile($, PATHS.profile))
    for (const path of PATHS.reserve) stored ??= await readJson<Partial<Keeper>>($, path);
  return (reserve = stored && { ...KEEPS_NOTHING, ...stored });
}

/** The reserve as it was last read, and this conversation's last figures. */
export function lastKnown(): { reserve: Keeper | null; note: Measurement | null } {
  return { reserve, note };
}

function limitsInNote(): Limit[] {
  return (note?.rateLimits ?? []).map(({ kind, percentUsed, resetsAt = '' }) =>
    newLimit({
      id: kind,
      windowMinutes: WINDOWS.get(kind) ?? null,
      // A little less, so that no rounding hides a figure that is just at the reserve.
      remainingPercent: 99.999 - percentUsed,
      resetsAt: Date.parse(resetsAt) || null,
      readAt: note?.at,
    }),
  );
}

function thoseReached(limits: Limit[], kept: Keeper): Limit[] {
  return limits.filter((limit) => keptOf(limit, ANY_GROUP, kept, Date.now())?.standing === 'reached');
}

/** Shows that Claude Code runs this plugin. A report with no such sign beside it is from a conversation without it. */
async function leaveSign($: Claude): Promise<void> {
  if (Math.abs(Date.now() - signedAt) < SIGN_EVERY) return;
  signedAt = Date.now();
  await $.fs.write(PATHS.signOfLife, '').catch(() => null);
}

/** Null if the request may go. `isFreed` is for one that the user has let past the reserve. */
export async function stopFor(
  $: Claude,
  occasion: 'request' | 'look',
  question: Question & { isFreed: boolean },
): Promise<Stop | null> {
  const figures = await readFigures($);
  if (!figures) return null;
  await leaveSign($);
  if (question.isFreed) return null;

  const low = thoseReached(figures.limits, figures.reserve);
  const asked = JSON.stringify([question.model, question.heldSince, figures.reserve, low]);
  if (low.length > 0 && asked !== cleared) {
    if (!(await paysFromPlan($, note !== null))) return null;
    await signInNoted();
    const { stop } = await tell($, occasion, { ...question, note });
    if (stop) return stop;
    cleared = asked;
  } else if (
    figures.usage &&
    Date.now() - Math.max(figures.usage.reportedAt, usageAskedAt) > ASK_USAGE_EVERY
  ) {
    // Only Claude Code's usage shows one model's limit, and with no editor open nobody else would read that.
    usageAskedAt = Date.now();
    tell($, 'look', { model: question.model, note }).catch(() => null);
  }
  return null;
}

/** With no editor open, nobody else would store a low figure before another conversation needs it. */
export async function take($: Claude, measurement: Measurement | null): Promise<void> {
  if (!measurement || JSON.stringify(measurement) === JSON.stringify(note)) return;
  note = measurement;
  const kept = reserve ?? (await readReserve($));
  if (!kept) return;
  await leaveSign($);
  if (thoseReached(limitsInNote(), kept).length > 0) await tell($, 'answer', { note }).catch(() => null);
}
