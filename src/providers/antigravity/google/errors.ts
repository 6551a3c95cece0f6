import { QuotaError } from '../../../platform/errors';
import { entriesThatFit, itemsThatFit, orNull, v } from '../../../platform/fields';
import { statusFailure, type Reply } from '../../../platform/http';
import { phrase } from '../../../quota/language';
import { SECOND } from '../../../quota/time';

const detailSchema = v.object({
  reason: orNull(v.string()),
  metadata: entriesThatFit(v.string()),
  retryDelay: orNull(v.pipe(v.string(), v.regex(/^\d+(?:\.\d+)?s$/), v.transform(parseFloat))),
  links: itemsThatFit(v.object({ url: v.string() })),
});
const errorSchema = orNull(v.object({ error: v.object({ details: itemsThatFit(detailSchema) }) }));

/** What an error reply of Google's cloud API means. No 403 is a sign-out. */
export function cloudFailure(reply: Reply): QuotaError {
  const details = v.parse(errorSchema, reply.json)?.error.details ?? [];
  const delay = details.find(({ retryDelay }) => retryDelay !== null)?.retryDelay ?? 0;
  // A 403 that is not JSON comes from something in between, such as a company's filter.
  if (reply.status !== 403 || reply.json === undefined) return statusFailure(reply, delay * SECOND);

  const { reason, metadata } = details.find((detail) => detail.reason !== null) ?? {};
  switch (reason) {
    case 'SERVICE_DISABLED':
      return refusal(
        phrase(
          'Google has not allow-listed your OAuth client’s project for this API, and you cannot turn it on. Start Antigravity, which is read with no login.',
        ),
      );
    case 'VALIDATION_REQUIRED': {
      const help = details.flatMap(({ links }) => links)[0]?.url;
      return verificationRequired(metadata?.validation_url ?? metadata?.validation_link ?? help);
    }
    case 'TOS_VIOLATION':
      return new QuotaError(
        'suspended',
        'Google has suspended this account under its terms, so nothing more is sent to it. Appeal to Google first.',
        { kind: 'log-in' },
      ).with({ permanent: true, link: googleLink(metadata?.appeal_url) });
    case 'RATE_LIMIT_EXCEEDED':
      return statusFailure({ ...reply, status: 429 }, delay * SECOND);
    default:
      return clientRefused(reason ?? 'HTTP 403');
  }
}

export function clientRefused(reason: string): QuotaError {
  if (reason === 'VALIDATION_REQUIRED') return verificationRequired(undefined);
  return refusal(
    phrase(
      'Google refused this client or licence ({0}); the login itself is fine. Start Antigravity, which is read with no login.',
      reason.replace(/[^\w ]/g, '').slice(0, 60),
    ),
  );
}

function refusal(message: QuotaError['phrase']): QuotaError {
  return new QuotaError('refused', message).with({ permanent: true });
}

function verificationRequired(link: string | undefined): QuotaError {
  return new QuotaError(
    'verification-required',
    'Google wants this account verified. Verify it in your browser or in Antigravity.',
    { kind: 'refresh' },
  ).with({ permanent: true, link: googleLink(link) });
}

function googleLink(address: string | undefined): string | undefined {
  if (!address || !URL.canParse(address)) return undefined;
  const url = new URL(address);
  return url.protocol === 'https:' && /(?:^|\.)google\.com$|^forms\.gle$/.test(url.host)
    ? url.href
    : undefined;
}
