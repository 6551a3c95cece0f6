/** Codex tells its failures apart by message only. The messages are matched, and never shown. */
import { QuotaError, rateLimited } from '../../platform/errors';
import { phrase } from '../../quota/language';

export const NAME = 'Codex';

const METHOD_NOT_FOUND = -32601;
const OVERLOADED = -32001;

export function rpcFailure({ code, message }: { code: number; message: string }): QuotaError {
  if (message.startsWith('chatgpt authentication required')) return apiKeyMode();
  if (
    /^codex account authentication required|unauthorized \(401\)|401 unauthorized|refresh token/i.test(
      message,
    )
  )
    return signedOut();
  if (code === METHOD_NOT_FOUND || message.includes('unknown variant')) return tooOld();
  if (code === OVERLOADED || /\b429 Too Many|\(429\)/i.test(message)) return rateLimited(NAME);
  const status = /(?:failed: |\()(5\d\d)\b/.exec(message)?.[1];
  if (!status && /^failed to fetch codex rate limits|^workspace routing discovery/.test(message)) {
    return new QuotaError(
      'offline',
      phrase('Codex could not get its limits from OpenAI. Check your network and proxy.'),
    );
  }
  return new QuotaError(
    'server-error',
    phrase('Codex answered with an error ({0}). Try again later.', status ?? code),
  );
}

export function exitFailure(code: number | null, complaints: string): QuotaError {
  if (
    /unrecognized subcommand|unexpected argument|unknown (?:command|option)|not a terminal/i.test(complaints)
  )
    return tooOld();
  return new QuotaError(
    'server-error',
    phrase(
      'Codex ended before it answered (exit code {0}). Run “codex app-server” in a terminal to see why.',
      code ?? '-',
    ),
  );
}

export function signedOut(): QuotaError {
  return new QuotaError(
    'signed-out',
    phrase('Codex is signed out. Run “codex login”, or use Login to open a terminal for it.'),
  );
}

export function apiKeyMode(): QuotaError {
  return new QuotaError(
    'api-key-mode',
    phrase(
      'Codex is using an API key or another provider, which has no plan limits. Run “codex login” to use a ChatGPT plan.',
    ),
  );
}

function tooOld(): QuotaError {
  return new QuotaError(
    'too-old',
    phrase('This Codex is too old to report its limits. Update it, then refresh.'),
  );
}
