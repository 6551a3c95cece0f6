import { QuotaError } from '../platform/errors';
import { plainLine } from '../platform/text';
import { phrase } from '../quota/language';

/** An error reply of an OAuth endpoint. Only its code is kept: a description can quote a token. */
export class OAuthRefusal extends QuotaError {
  constructor(
    host: string,
    readonly reason: string,
  ) {
    super(
      'login-failed',
      reason === 'invalid_client' || reason === 'unauthorized_client'
        ? phrase('{0} does not accept this OAuth client ({1}). Check its ID and secret.', host, reason, {
            kind: 'log-in',
          })
        : phrase(
            '{0} refused to issue a token ({1}). A code works once, and for minutes only.',
            host,
            reason,
            { kind: 'log-in' },
          ),
    );
  }
}

export function errorCodeOf(value: string): string {
  return /^[a-z_]{1,40}$/i.test(value) ? value : 'invalid_request';
}

export function authorizationFailure(label: string, error: string): QuotaError {
  if (error === 'access_denied') {
    return new QuotaError(
      'login-denied',
      'Access was denied at {0}, where the request must be approved.',
      label,
      { kind: 'log-in' },
    );
  }
  return new QuotaError(
    'login-failed',
    '{0} turned the login down ({1}). Check the client’s redirect address and scopes.',
    label,
    errorCodeOf(error),
  );
}

export function loginTimedOut(label: string): QuotaError {
  return new QuotaError(
    'timeout',
    'The login to {0} was not finished in time. If no browser opens, use Copy Link and Paste.',
    label,
    { kind: 'log-in' },
  );
}

export function scopesMissing(label: string, scopes: string[]): QuotaError {
  return new QuotaError(
    'scope-missing',
    '{0} did not grant {1}. Every box must stay ticked.',
    label,
    plainLine(scopes.join(', ')),
    { kind: 'log-in' },
  );
}

export function keyRejected(label: string): QuotaError {
  return new QuotaError(
    'login-failed',
    '{0} does not accept that key. Check that it is whole and still active.',
    label,
  );
}
