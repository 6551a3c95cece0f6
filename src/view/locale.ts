import { t } from '../quota/language';
import { DAY, HOUR, MINUTE } from '../quota/time';

const REMEMBERED_OFFSETS = 500;

/** Dates and numbers as one viewer reads them. */
export interface Locale {
  /** "22:30", "06:00 tomorrow", "Mon 18:30" or "Dec 25, 18:30". */
  moment(time: number, now: number): string;
  /** "today", "tomorrow", "yesterday", "Thursday" or "Dec 25". */
  day(time: number, now: number): string;
  /** "Thu" */
  weekday(time: number): string;
  /** "Dec 25" */
  date(time: number): string;
  startOfDay(time: number): number;
  number(value: number): string;
  /** "¥64.20" for a currency's code, and otherwise "412,000 points". */
  quantity(value: number, unit: string | null): string;
}

/** How a locale writes each part. Which parts a moment needs is decided here, once for all of them. */
export interface Notation extends Pick<Locale, 'date' | 'number'> {
  /** How far the viewer's clocks are ahead of UTC at that time. Without it, this computer's zone is taken. */
  offset?(time: number): number;
  clock(time: number, prefix?: 'weekday' | 'date'): string;
  weekday(time: number, length: 'short' | 'long'): string;
  money(value: number, currency: string): string;
}

export function localeOf({ offset = localOffset, clock, weekday, date, number, money }: Notation): Locale {
  const wallTime = (time: number): number => time + offset(time);
  // By the calendar, since a day is not 24 hours across a daylight-saving change.
  const dayOf = (time: number): number => Math.floor(wallTime(time) / DAY);
  return {
    moment(time, now) {
      const days = dayOf(time) - dayOf(now);
      if (days === 0) return clock(time);
      if (days === 1) return t('{0} tomorrow', clock(time));
      return clock(time, days > 1 && days < 7 ? 'weekday' : 'date');
    },
    day(time, now) {
      const days = dayOf(time) - dayOf(now);
      if (Math.abs(days) > 1) return Math.abs(days) < 7 ? weekday(time, 'long') : date(time);
      return days === 0 ? t('today') : days === 1 ? t('tomorrow') : t('yesterday');
    },
    weekday: (time) => weekday(time, 'short'),
    date,
    startOfDay(time) {
      const guess = time - (wallTime(time) % DAY);
      // The clocks may have changed since midnight.
      return [guess - HOUR, guess].find((start) => dayOf(start) === dayOf(time)) ?? guess + HOUR;
    },
    number,
    quantity(value, unit) {
      if (!unit) return number(value);
      return /^[A-Z]{3}$/.test(unit) ? money(value, unit) : `${number(value)} ${unit}`;
    },
  };
}

export interface LocaleOptions {
  language?: string;
  timeZone?: string;
  /** For a host that may be in another zone than its viewer. */
  namesZone?: boolean;
}

/** `Intl` is slow to start, so the options are asked for and each formatter is built only when first used. */
export function intlLocale(getOptions: () => LocaleOptions): Locale {
  let known: LocaleOptions | undefined;
  const options = (): LocaleOptions => (known ??= getOptions());
  const dates = cached(
    (fields: Intl.DateTimeFormatOptions) =>
      new Intl.DateTimeFormat(options().language, { ...fields, timeZone: options().timeZone }),
  );
  const numbers = cached(
    (fields: Intl.NumberFormatOptions) => new Intl.NumberFormat(options().language, fields),
  );
  const offsets = cached(offsetIn);
  const prefixes = { weekday: { weekday: 'short' }, date: { month: 'short', day: 'numeric' } } as const;
  const clocks = cached((prefix?: keyof typeof prefixes) => {
    const { namesZone } = options();
    const short = dates({ timeStyle: 'short' });
    if (!prefix && !namesZone) return short;
    return dates({
      ...(prefix && prefixes[prefix]),
      // "6:30 PM", but "06:30".
      hour: short.resolvedOptions().hour12 ? 'numeric' : '2-digit',
      minute: '2-digit',
      timeZoneName: namesZone ? 'short' : undefined,
    });
  });
  return localeOf({
    offset: (time) => offsets(options().timeZone)(time),
    clock: (time, prefix) => clocks(prefix).format(time),
    weekday: (time, weekday) => dates({ weekday }).format(time),
    date: (time) => dates(prefixes.date).format(time),
    number: (value) => numbers({ maximumFractionDigits: 2 }).format(value),
    money: (value, currency) =>
      numbers({ style: 'currency', currency, currencyDisplay: 'narrowSymbol' }).format(value),
  });
}

function localOffset(time: number): number {
  return -new Date(time).getTimezoneOffset() * MINUTE;
}

function offsetIn(timeZone: string | undefined): (time: number) => number {
  if (timeZone === undefined) return localOffset;
  const offsets = new Intl.DateTimeFormat('en-US', { timeZone, timeZoneName: 'longOffset' });
  // Asking is slow, and a zone's offset changes only on a quarter of an hour.
  const known = new Map<number, number>();
  return (time) => {
    const quarter = Math.floor(time / (15 * MINUTE));
    let offset = known.get(quarter);
    if (offset === undefined) {
      const [, sign, hours = 0, minutes = 0] = /GMT([+−-])(\d+):(\d+)/.exec(offsets.format(time)) ?? [];
      offset = (sign === '+' ? 1 : -1) * (Number(hours) * HOUR + Number(minutes) * MINUTE);
      if (known.size >= REMEMBERED_OFFSETS) known.clear();
      known.set(quarter, offset);
    }
    return offset;
  };
}

function cached<Options, Value>(make: (options: Options) => Value): (options: Options) => Value {
  const made = new Map<string, Value>();
  return (options) => {
    const key = JSON.stringify(options);
    const value = made.get(key) ?? make(options);
    made.set(key, value);
    return value;
  };
}
