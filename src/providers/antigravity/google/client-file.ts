import type { OAuthClient } from '../../../auth/credential';
import { QuotaError } from '../../../platform/errors';
import { v } from '../../../platform/fields';
import { isObject, parseJson } from '../../../platform/json';
import { decodeText } from '../../../platform/text';
import { phrase } from '../../../quota/language';

const field = v.pipe(v.string(), v.trim(), v.regex(/^[!-~]+$/));
const desktopSchema = v.object({ installed: v.object({ client_id: field, client_secret: field }) });

/** Reads the file that Google's console saves. Its endpoints are ignored, so that no file can redirect a token. */
export function parseClientFile(bytes: Buffer): OAuthClient {
  const data = parseJson(decodeText(bytes).text.trim());
  const desktop = v.safeParse(desktopSchema, data);
  if (desktop.success)
    return { id: desktop.output.installed.client_id, secret: desktop.output.installed.client_secret };
  throw new QuotaError('bad-file', whatIsWrong(data));
}

function whatIsWrong(data: unknown): QuotaError['phrase'] {
  if (!isObject(data))
    return phrase('That file is not valid JSON. Download the client’s JSON from Google’s console again.');
  if ('web' in data)
    return phrase(
      'That file is for a Web client. Create a client of the type “Desktop app” and use its file.',
    );
  if (data.type === 'service_account') {
    return phrase(
      'That file is a service account’s key. Create a client of the type “Desktop app” and use its file.',
    );
  }
  return phrase(
    'That file has no installed.client_id and installed.client_secret. Download a Desktop client’s JSON from Google’s console.',
  );
}
