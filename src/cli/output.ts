import { fstatSync, writeSync } from 'node:fs';

/** Setting up process.stdout takes a tenth of a whole run, so a pipe or a file does without it. */
export function isTerminal(): boolean {
  return fstatSync(1).isCharacterDevice() && process.stdout.isTTY;
}

export function print(text: string): void {
  const bytes = Buffer.from(text);
  const written = isTerminal() ? 0 : writeDirectly(bytes);
  // A closed pipe, as after `| head`, is no error.
  if (written < bytes.length) process.stdout.on('error', () => undefined).write(bytes.subarray(written));
}

/** A pipe that is full takes a part, or nothing. */
function writeDirectly(bytes: Buffer): number {
  try {
    return writeSync(1, bytes);
  } catch {
    return 0;
  }
}
