import { localeOf } from '../../view/locale';

const WEEKDAYS = ['Sunday', 'Monday', 'Tuesday', 'Wednesday', 'Thursday', 'Friday', 'Saturday'];

const weekday = (time: number): string => WEEKDAYS[new Date(time).getDay()] ?? '';
const date = (time: number): string =>
  `${new Date(time).getDate()} ${new Date(time).toDateString().slice(4, 7)}`;
const number = (value: number): string =>
  String(Math.round(value * 100) / 100).replace(/\B(?=(?:\d{3})+(?:\.|$))/g, ',');

/** English, with a 24-hour clock in the local zone, and the same on every machine for the scripts that read it. */
export const plainLocale = localeOf({
  weekday: (time, length) => weekday(time).slice(0, length === 'short' ? 3 : undefined),
  date,
  clock(time, prefix) {
    const before = prefix === 'weekday' ? weekday(time).slice(0, 3) : prefix && date(time);
    return [before, new Date(time).toTimeString().slice(0, 5)].filter(Boolean).join(' ');
  },
  number,
  money: (value, currency) => `${number(value)} ${currency}`,
});
