import { DAY } from '../quota/time';
import type { Locale } from '../view/locale';

/** English, with a 24-hour clock in the local time zone. Starting Intl would take as long as all else we do. */
export const plainLocale: Locale = {
  moment(time, now) {
    const date = new Date(time);
    const [weekday = '', month = ''] = date.toDateString().split(' ');
    const clock = [date.getHours(), date.getMinutes()].map((part) => String(part).padStart(2, '0')).join(':');
    const days = dayOf(date) - dayOf(new Date(now));
    if (days === 0) return clock;
    if (days === 1) return `${clock} tomorrow`;
    return days > 1 && days < 7 ? `${weekday} ${clock}` : `${date.getDate()} ${month} ${clock}`;
  },
  number: (value) => String(Math.round(value * 100) / 100).replace(/\B(?=(?:\d{3})+(?:\.|$))/g, ','),
};

function dayOf(date: Date): number {
  return Date.UTC(date.getFullYear(), date.getMonth(), date.getDate()) / DAY;
}
