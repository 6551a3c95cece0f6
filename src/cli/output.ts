import type { Report } from '../quota/report';
import type { Screen } from './screen';

/** Back to the start of the line, which is then erased. */
export const CLEAR_LINE = '\r\x1b[K';

export function print(text: string): void {
  process.stdout.write(`${text}\n`);
}

export function printJson(report: Report): void {
  print(JSON.stringify(report, null, 2));
}

export function complain(text: string): void {
  process.stderr.write(`quota-glance: ${text}\n`);
}

/** Null for a pipe, a file, or a terminal that takes no escapes. */
export function screenOn(stream: NodeJS.WriteStream): Screen | null {
  const { NO_COLOR, TERM } = process.env;
  if (!stream.isTTY || TERM === 'dumb') return null;
  // A terminal that nobody has sized reports zero.
  return { columns: stream.columns || 80, rows: stream.rows || 24, coloured: !NO_COLOR };
}
