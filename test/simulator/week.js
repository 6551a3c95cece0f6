/** A month of office hours that ends in a heavy week, then a few lively minutes. */
import { parseSummary } from '../../src/providers/antigravity/summary.ts';
import { DAY, HOUR, MINUTE, SECOND } from '../../src/quota/time.ts';
import { accountKeyOf } from '../../src/store/keys.ts';
import { Store } from '../../src/store/store.ts';
import { statusOf, summaryOf } from './replies.js';

const WEEK = 7 * DAY;
const STEP = 20 * MINUTE;

/** Nine hours in every day, the last of which ends at `now`. */
const isAtWork = (time, now) => (now - time) % DAY < 9 * HOUR;

/** Some days are busy and some are not, and work comes in bursts. */
const effortAt = (time, now) =>
  (1.3 + Math.sin(Math.floor((now - time) / DAY) * 2.4 + 1)) *
  (1 + Math.sin((now - time) / (1.3 * HOUR)) ** 4 * 6);

/** What is left at each step of a window, falling during work to `last`. */
function burn(start, end, last, now) {
  const weights = [];
  for (let time = start; time < end; time += STEP)
    weights.push(isAtWork(time, now) ? effortAt(time, now) : 0);
  const sum = (count) => weights.slice(0, count).reduce((total, weight) => total + weight, 0);
  return (time) => 100 - ((100 - last) * sum(Math.floor((time - start) / STEP) + 1)) / (sum(Infinity) || 1);
}

/** What a limit had left at any time up to `now`, where the windows before the current one ended on `earlier`. */
export function courseOf(now, length, currentEnd, current, earlier) {
  return (time) => {
    const cyclesAgo = Math.floor((currentEnd - time - 1) / length);
    const end = currentEnd - cyclesAgo * length;
    const last = cyclesAgo === 0 ? current : earlier[cyclesAgo % earlier.length];
    return Math.round(burn(end - length, Math.min(end, now), last, now)(time));
  };
}

/** Writes the working hours of the last month through the product's own history. */
export function writeMonth(history, accountKey, now, readingAt) {
  let before = null;
  for (let time = now - 30 * DAY; time < now; time += STEP) {
    if (!isAtWork(time, now)) continue;
    const stored = { accountKey, reading: readingAt(time), readAt: time, freshUntil: time + STEP };
    history.record(before, stored);
    before = stored;
  }
}

export function simulatedWeek(now, options = {}) {
  const {
    fiveHoursEnd = now + 4 * MINUTE,
    weekly = 23,
    fiveHours = 34,
    email = statusOf().userStatus.email,
  } = options;
  const weekEnds = Math.ceil((now + 70 * HOUR) / (30 * MINUTE)) * 30 * MINUTE;

  return {
    async writeHistory(folder) {
      writeMonth(new Store(folder).history, accountKeyOf('antigravity', email), now, (time) => {
        const summary = summaryOf({
          weekly: courseOf(now, WEEK, weekEnds, weekly, [35, 12, 48, 0])(time),
          fiveHours: courseOf(now, 5 * HOUR, fiveHoursEnd, fiveHours, [40, 65, 15])(time),
          claudeWeekly: courseOf(now, WEEK, weekEnds, 88, [70, 82])(time),
        });
        return { account: email, plan: null, groups: parseSummary(summary, 'simulator'), credits: [] };
      });
    },

    /** From `now` on: the week turns low, the five hours run out, and then they are back. */
    summaryAt(time) {
      const steps = Math.floor((time - now) / (15 * SECOND));
      const left = time < fiveHoursEnd ? Math.max(0, fiveHours - 4 * steps) : 100;
      return summaryOf({
        now: time,
        weekEnds,
        fiveHoursEnd,
        weekly: Math.max(weekly - 6, weekly - steps),
        fiveHours: left,
      });
    },
  };
}
