import { redact } from './redact';

export interface Log {
  debug(message: string): void;
  info(message: string): void;
  warn(message: string): void;
}

export function maskedLog(write: (level: keyof Log, message: string) => void): Log {
  const at = (level: keyof Log) => (message: string) => write(level, redact(message));
  return { debug: at('debug'), info: at('info'), warn: at('warn') };
}
