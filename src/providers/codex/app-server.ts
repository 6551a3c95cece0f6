import { spawn, type ChildProcessWithoutNullStreams } from 'node:child_process';
import { homedir } from 'node:os';
import * as v from 'valibot';
import { QuotaError, systemCode, timedOut } from '../../platform/errors';
import { MAX_INPUT_BYTES, parseJson, tooLarge } from '../../platform/json';
import { phrase } from '../../quota/language';
import { SECOND } from '../../quota/time';
import { exitFailure, NAME, rpcFailure } from './failures';

/** With plugins on, each start syncs about 90 MB of them. */
const ARGUMENTS = ['-c', 'features.plugins=false', 'app-server'];
/** It takes about five seconds to leave by itself. */
const EXIT_GRACE = 8 * SECOND;
const STDERR_KEPT = 2000;

const replySchema = v.object({
  id: v.number(),
  // A request from the server has an id too.
  method: v.optional(v.never()),
  result: v.optional(v.unknown()),
  error: v.optional(v.object({ code: v.number(), message: v.string() })),
});

/** One `codex app-server` child: JSON-RPC over stdio, an object a line. */
export class AppServer {
  readonly #child: ChildProcessWithoutNullStreams;
  readonly #exited: Promise<void>;
  readonly #pending = new Map<number, { resolve(result: unknown): void; reject(error: QuotaError): void }>();
  #failure: QuotaError | undefined;
  #nextId = 1;

  constructor(executable: string, signal: AbortSignal) {
    // Away from the workspace, whose own configuration Codex would load.
    const child = spawn(executable, ARGUMENTS, { cwd: homedir(), windowsHide: true });
    this.#child = child;
    let complaints = '';
    child.stderr
      .setEncoding('utf8')
      .on('data', (text: string) => (complaints = (complaints + text).slice(-STDERR_KEPT)));
    child.stdin.on('error', () => undefined);
    child.on('error', (error) => this.#fail(cannotStart(executable, error)));
    child.on('close', (code) => this.#fail(exitFailure(code, complaints)));
    this.#exited = new Promise((resolve) => child.on('exit', () => resolve()).on('error', () => resolve()));
    this.#listen();
    if (signal.aborted) this.#fail(timedOut(NAME));
    signal.addEventListener('abort', () => this.#fail(timedOut(NAME)));
  }

  request(method: string, params?: object): Promise<unknown> {
    if (this.#failure) return Promise.reject(this.#failure);
    const id = this.#nextId++;
    this.#send({ id, method, params });
    return new Promise((resolve, reject) => this.#pending.set(id, { resolve, reject }));
  }

  notify(method: string): void {
    this.#send({ method });
  }

  /** Closes stdin, and resolves once the child is gone. One that overstays is killed. */
  async close(graceMs = EXIT_GRACE): Promise<void> {
    this.#child.stdin.end();
    const timer = setTimeout(() => this.#child.kill('SIGKILL'), graceMs);
    await this.#exited;
    clearTimeout(timer);
    this.#child.stdout.destroy();
    this.#child.stderr.destroy();
  }

  #send(message: object): void {
    this.#child.stdin.write(`${JSON.stringify(message)}\n`);
  }

  #listen(): void {
    let partial = '';
    let received = 0;
    this.#child.stdout.setEncoding('utf8').on('data', (text: string) => {
      received += text.length;
      if (received > MAX_INPUT_BYTES) {
        this.#fail(tooLarge(NAME));
        this.#child.stdout.destroy();
        return;
      }
      const lines = (partial + text).split('\n');
      partial = lines.pop() ?? '';
      for (const line of lines) this.#receive(parseJson(line));
    });
  }

  #receive(message: unknown): void {
    const reply = v.safeParse(replySchema, message);
    if (!reply.success) return;
    const { id, result, error } = reply.output;
    if (error) this.#pending.get(id)?.reject(rpcFailure(error));
    else this.#pending.get(id)?.resolve(result);
    this.#pending.delete(id);
  }

  #fail(failure: QuotaError): void {
    this.#failure ??= failure;
    for (const waiting of this.#pending.values()) waiting.reject(this.#failure);
    this.#pending.clear();
  }
}

function cannotStart(executable: string, error: Error): QuotaError {
  return new QuotaError(
    'not-installed',
    phrase(
      '{0} could not be started ({1}). Reinstall Codex, or set quotaGlance.codex.path.',
      executable,
      systemCode(error) ?? error.name,
    ),
  );
}
