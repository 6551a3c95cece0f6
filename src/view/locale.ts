import { t } from '../quota/language';
import { DAY } from '../quota/time';

/** Dates and numbers as one viewer reads them. */
export interface Locale {
  /** "22:30", "06:00 tomorrow", "Mon 18:30" or "Dec 25, 18:30". */
  moment(time: number, now: number): string;
  number(value: number): string;
}

export interface LocaleOptions {
  language?: string;
  timeZone?: string;
  /** For a host that may be in another zone than its viewer. */
  namesZone?: boolean;
}

/** The first formatter of a process takes many milliseconds to build, so each waits until it is used. */
export function intlLocale({ language, timeZone, namesZone }: LocaleOptions = {}): Locale {
  const short = once(() => new Intl.DateTimeFormat(language, { timeZone, timeStyle: 'short' }));
  const clockWith = (fields: Intl.DateTimeFormatOptions): Intl.DateTimeFormat =>
    new Intl.DateTimeFormat(language, {
      ...fields,
      timeZone,
      // "6:30 PM", but "06:30".
      hour: short().resolvedOptions().hour12 ? 'numeric' : '2-digit',
      minute: '2-digit',
      timeZoneName: namesZone ? 'short' : undefined,
    });
  const time = namesZone ? once(() => clockWith({})) : short;
  const weekday = once(() => clockWith({ weekday: 'short' }));
  const date = once(() => clockWith({ month: 'short', day: 'numeric' }));
  const calendar = once(() => new Intl.DateTimeFormat('en-US', { timeZone }));
  const numbers = once(() => new Intl.NumberFormat(language, { maximumFractionDigits: 2 }));

  // By the calendar, since a day is not 24 hours across a daylight-saving change.
  const dayOf = (instant: number): number => {
    const [month = 0, day = 0, year = 0] = calendar().format(instant).split('/').map(Number);
    return Date.UTC(year, month - 1, day) / DAY;
  };
  return {
    moment(instant, now) {
      const days = dayOf(instant) - dayOf(now);
      if (days === 0) return time().format(instant);
      if (days === 1) return t('{0} tomorrow', time().format(instant));
      return (days > 1 && days < 7 ? weekday() : date()).format(instant);
    },
    number: (value) => numbers().format(value),
  };
}

function once<Value>(make: () => Value): () => Value {
  let value: Value | undefined;
  return () => (value ??= make());
}
