/** Answers Codex's two hooks. No hook can end a turn, so a prompt is refused and a request is held. */
import { readSync, writeSync } from 'node:fs';
import { pause } from '../../../platform/clock';
import { orElse } from '../../../platform/or-else';
import { MINUTE, SECOND } from '../../../quota/time';
import type { Gate } from '../../../reserve/gate';

const MAX_HEAD_BYTES = 16 * 1024;
const LOOK_EVERY = 2 * SECOND;

export async function codexHook(occasion: string, gate: Gate): Promise<void> {
  let model: string | null | undefined;
  const modelOnce = (): string | null => (model === undefined ? (model = orElse(null, modelInInput)) : model);

  if (occasion === 'prompt') {
    const stop = await gate.stopFor(modelOnce, MINUTE);
    if (stop) writeSync(1, asciiJson({ decision: 'block', reason: stop.line }));
    return;
  }
  // The longer it has been held, the less often OpenAI is asked whether the limit was reset early.
  while (await gate.stopFor(modelOnce, Math.max(MINUTE, (process.uptime() * SECOND) / 4))) {
    // This throws once Codex has gone, which does not always end its hooks. Codex ignores white space.
    writeSync(1, ' ');
    await pause(LOOK_EVERY);
  }
}

/** PowerShell may pass a hook's output through the console's code page, which spares only ASCII. */
function asciiJson(value: object): string {
  return JSON.stringify(value).replace(
    /[^ -~]/g,
    (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

/** The model comes before the prompt. Reading a byte at a time leaves the prompt itself in the pipe. */
function modelInInput(): string | null {
  const byte = Buffer.alloc(1);
  for (let head = ''; head.length < MAX_HEAD_BYTES && readSync(0, byte) === 1;) {
    head += byte.toString('latin1');
    if (!head.endsWith('"')) continue;
    const found = /[{,]\s*"(?:model"\s*:\s*"([^"]*)|prompt)"$/.exec(head);
    if (found) return found[1] ?? null;
  }
  return null;
}
