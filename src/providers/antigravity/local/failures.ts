import { hasCode, OutOfReach, QuotaError } from '../../../platform/errors';

const MOST_TELLING_FIRST = [
  'not-ready',
  'unavailable',
  'too-large',
  'not-understood',
  'server-error',
  'timeout',
  'unreadable',
  'internal',
] as const;

export function mostTelling(failures: unknown[]): QuotaError | undefined {
  return MOST_TELLING_FIRST.flatMap((code) => failures.filter((failure) => hasCode(failure, code)))[0];
}

export function notRunning(): QuotaError {
  return new OutOfReach('not-running', 'Antigravity is not running here. Start it.', { kind: 'refresh' });
}

export function unreadable(): QuotaError {
  return new QuotaError(
    'unreadable',
    'Antigravity is running, but its server could not be read. Restart it. If it is the agy CLI, that needs a connection.',
    { kind: 'connect', tool: 'agy' },
  );
}

export function notReady(): QuotaError {
  return new QuotaError('not-ready', 'Antigravity is starting or signed out. Sign in to it.', {
    kind: 'refresh',
  });
}

export function noFigures(): QuotaError {
  return new QuotaError(
    'unavailable',
    'Antigravity reported no quota for this account. Check its own settings page.',
  );
}
