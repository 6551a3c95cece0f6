export const SECOND = 1000;
export const MINUTE = 60 * SECOND;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

export const DAY_MINUTES = DAY / MINUTE;
export const WEEK_MINUTES = 7 * DAY_MINUTES;

/** A time further ahead of the clock than this was written before the clock was set back. */
export const CLOCK_TOLERANCE = MINUTE;
