import { execFile } from 'node:child_process';
import { basename } from 'node:path';
import { phrase } from '../../quota/language';
import { QuotaError, timedOut } from '../errors';

const MAX_OUTPUT_BYTES = 16 * 1024 * 1024;

/** A system tool's output. An exit code is no failure: these tools use it for "nothing found". */
export function outputOf(program: string, args: string[], signal: AbortSignal): Promise<string> {
  return new Promise((resolve, reject) => {
    const options = { signal, encoding: 'utf8', windowsHide: true, maxBuffer: MAX_OUTPUT_BYTES } as const;
    const child = execFile(program, args, options, (error, stdout) => {
      if (!error || typeof error.code === 'number') resolve(stdout);
      else
        reject(signal.aborted ? timedOut(basename(program)) : cannotRun(program, error.code ?? error.name));
    });
    child.stdin?.end();
  });
}

function cannotRun(program: string, cause: string): QuotaError {
  return new QuotaError(
    'unreadable',
    phrase(
      '{0} could not be run ({1}), so processes cannot be listed. Check that it is allowed to run.',
      program,
      cause,
    ),
  );
}
