import { QuotaError } from './errors';
import { isObject, parseJson } from './json';

export function isLoopback({ hostname }: URL): boolean {
  return hostname === 'localhost' || hostname === '[::1]' || /^127(?:\.\d+){3}$/.test(hostname);
}

/** HTTPS, or plain HTTP that never leaves the machine. */
export function isSecureUrl(address: string): boolean {
  if (!URL.canParse(address)) return false;
  const url = new URL(address);
  const secure = url.protocol === 'https:' || (url.protocol === 'http:' && isLoopback(url));
  return secure && !url.username && !url.password;
}

/**
 * Every internet address that we request or open passes here. It must be HTTPS, and QUOTA_GLANCE_ENDPOINTS may replace
 * it.
 */
export function resolveEndpoint(address: string): URL {
  if (!isSecureUrl(address)) {
    throw new QuotaError(
      'bad-setting',
      '{0} is not an HTTPS address. Correct it in the settings.',
      address.replace(/\?.*|(?<=\/\/).*@/g, ''),
    );
  }
  const url = new URL(address);
  const replacement = replacements().get(url.origin);
  return replacement ? new URL(replacement + url.pathname + url.search) : url;
}

function replacements(): Map<string, string> {
  const setting = process.env.QUOTA_GLANCE_ENDPOINTS;
  const table = setting ? parseJson(setting) : {};
  if (!isObject(table)) throw badEndpoints();
  return new Map(
    Object.entries(table).map(([real, local]) => {
      const valid =
        URL.canParse(real) && typeof local === 'string' && isSecureUrl(local) && isLoopback(new URL(local));
      if (!valid) throw badEndpoints();
      return [new URL(real).origin, new URL(local).origin];
    }),
  );
}

function badEndpoints(): QuotaError {
  return new QuotaError(
    'bad-setting',
    'QUOTA_GLANCE_ENDPOINTS must be a JSON object from origins to loopback origins. Correct or unset it.',
  );
}
