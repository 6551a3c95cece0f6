import type { ChildProcessWithoutNullStreams } from 'node:child_process';
import { OutOfReach, timedOut, type QuotaError } from '../errors';
import { v } from '../fields';
import { MAX_INPUT_BYTES, parseJson, tooLarge } from '../json';
import { cannotStart, killTree, startChild, stopReading, type Launch } from './child';
import type { Framing } from './framing';

const METHOD_NOT_FOUND = -32601;
const STDERR_KEPT = 2000;
const UNKNOWN_ARGUMENT =
  /unrecognized subcommand|unexpected argument|unknown (?:command|option|flag)|not a terminal/i;

const replySchema = v.object({
  id: v.number(),
  // A request from the program has an id too.
  method: v.optional(v.never()),
  result: v.optional(v.unknown()),
  error: v.optional(v.object({ code: v.number(), message: v.string() })),
});

export interface RpcError {
  code: number;
  message: string;
}

export interface Dialect {
  name: string;
  framing: Framing;
  /** How long it may take to leave once its stdin is closed. */
  exitGraceMs: number;
  failure(error: RpcError): QuotaError;
  /** The error for a version that does not know our arguments or our requests. */
  tooOld(): OutOfReach;
}

export interface RpcCaller {
  signal: AbortSignal;
  onReply(question: string, reply: unknown): void;
}

/**
 * One child process that speaks JSON-RPC over stdio. A fault of the installed program itself is thrown as `OutOfReach`.
 */
export class RpcProgram {
  readonly #child: ChildProcessWithoutNullStreams;
  readonly #exited: Promise<void>;
  readonly #pending = new Map<
    number,
    { method: string; resolve(result: unknown): void; reject(error: QuotaError): void }
  >();
  #failure: QuotaError | undefined;
  #nextId = 1;

  constructor(
    private readonly dialect: Dialect,
    private readonly launch: Launch,
    private readonly caller: RpcCaller,
  ) {
    const child = (this.#child = this.#start());
    this.#exited = new Promise((resolve) => child.on('exit', () => resolve()).on('error', () => resolve()));
    this.#watchForEnd();
    this.#listen();
    const giveUp = (): void => this.#fail(timedOut(dialect.name));
    if (caller.signal.aborted) giveUp();
    caller.signal.addEventListener('abort', giveUp);
  }

  request(method: string, params?: object): Promise<unknown> {
    if (this.#failure) return Promise.reject(this.#failure);
    const id = this.#nextId++;
    this.#child.stdin.write(this.dialect.framing.wrap({ id, method, params }));
    return new Promise((resolve, reject) => this.#pending.set(id, { method, resolve, reject }));
  }

  notify(method: string): void {
    this.#child.stdin.write(this.dialect.framing.wrap({ method }));
  }

  /** Closes stdin, and resolves once the child is gone. One that overstays is killed. */
  async close(): Promise<void> {
    this.#child.stdin.end();
    const timer = setTimeout(() => killTree(this.#child), this.dialect.exitGraceMs);
    await this.#exited;
    clearTimeout(timer);
    stopReading(this.#child);
  }

  #start(): ChildProcessWithoutNullStreams {
    try {
      return startChild(this.launch);
    } catch (error) {
      // Node throws some failures to start, and emits the others.
      throw cannotStart(this.launch, this.dialect.name, error);
    }
  }

  #watchForEnd(): void {
    let complaints = '';
    this.#child.stderr
      .setEncoding('utf8')
      .on('data', (text: string) => (complaints = (complaints + text).slice(-STDERR_KEPT)));
    this.#child.stdin.on('error', () => undefined);
    this.#child.on('error', (error) => this.#fail(cannotStart(this.launch, this.dialect.name, error)));
    this.#child.on('close', (code) =>
      this.#fail(UNKNOWN_ARGUMENT.test(complaints) ? this.dialect.tooOld() : this.#endedEarly(code)),
    );
  }

  #listen(): void {
    const { framing, name } = this.dialect;
    let unread: Buffer = Buffer.alloc(0);
    let received = 0;
    this.#child.stdout.on('data', (chunk: Buffer) => {
      received += chunk.length;
      if (received > MAX_INPUT_BYTES) {
        this.#fail(tooLarge(name));
        this.#child.stdout.destroy();
        return;
      }
      unread = Buffer.concat([unread, chunk]);
      for (let next = framing.take(unread); next; next = framing.take(unread)) {
        unread = next.rest;
        this.#receive(parseJson(next.text));
      }
    });
  }

  #receive(message: unknown): void {
    const reply = v.safeParse(replySchema, message);
    const waiting = reply.success && this.#pending.get(reply.output.id);
    if (!waiting) return;
    const { id, result, error } = reply.output;
    this.#pending.delete(id);
    this.caller.onReply(waiting.method, error ? { error } : result);
    if (!error) waiting.resolve(result);
    else
      waiting.reject(error.code === METHOD_NOT_FOUND ? this.dialect.tooOld() : this.dialect.failure(error));
  }

  #fail(failure: QuotaError): void {
    this.#failure ??= failure;
    for (const waiting of this.#pending.values()) waiting.reject(this.#failure);
    this.#pending.clear();
  }

  #endedEarly(code: number | null): OutOfReach {
    return new OutOfReach(
      'server-error',
      '{0} ended before it answered (exit code {1}). Run {2} in a terminal to see why.',
      this.dialect.name,
      code ?? '-',
      this.launch.executable,
    );
  }
}
