import type { TokenKeeper } from '../auth/keeper';
import { pause, type Clock } from '../platform/clock';
import { asQuotaError, OutOfReach } from '../platform/errors';
import type { Log } from '../platform/log';
import type { Driver, Provider, Source } from '../providers/provider';
import { phrase, say } from '../quota/language';
import type { Problem } from '../quota/model';
import { SECOND } from '../quota/time';
import { EMPTY_RECORD, type SourceRecord } from '../store/records';
import type { Store } from '../store/store';
import { accountKeyOfEntry, entriesOf, isFresh, leadingEntry, type Entry } from './accounts';
import { channelsOf, type Channel } from './channels';
import { dueAt, isHeld, type Attention } from './schedule';

const LOCK_WAIT = 45 * SECOND;

export interface ReaderOptions {
  store: Store;
  clock: Clock;
  log: Log;
  providers(): Provider[];
  attention(): Attention;
  /** Absent in the CLI, which holds no secrets. */
  secrets?: { editor: string; keeper(): Promise<TokenKeeper> };
  /** A provider to read even if it is not connected. */
  wanted?: string;
  onChange?(): void;
}

/** Why a read is wanted: its time has come, an alert awaits a second opinion, or the user asked. */
export type Occasion = { kind: 'due' } | { kind: 'confirm' | 'manual'; since: number };

/** Reads sources into the shared store, each under its lock. It keeps no timer. */
export class Reader {
  readonly #drivers = new WeakMap<Source, Promise<Driver>>();
  readonly #running = new Map<string, Promise<void>>();
  readonly #outOfReach = new Map<string, { problem: Problem; since: number; retryAt: number }>();
  readonly #stopping = new AbortController();

  constructor(private readonly options: ReaderOptions) {}

  channels(): Channel[] {
    const { store, providers, wanted } = this.options;
    return channelsOf(providers(), store.connections.list(), wanted);
  }

  /** The stored records, with the problems that only this process has. */
  entries(channels = this.channels()): Entry[] {
    const now = this.options.clock.now();
    return entriesOf(channels, this.options.store).map(({ channel, record }) => {
      const problem = this.#privateProblem(channel, record, now);
      return { channel, record: problem ? { ...record, problem } : record };
    });
  }

  driverOf(source: Source): Promise<Driver> {
    const driver = this.#drivers.get(source) ?? source.load();
    this.#drivers.set(source, driver);
    return driver;
  }

  /** Infinity for what this process does not poll, or is reading now. */
  dueAt({ channel, record }: Entry, now: number): number {
    return this.#running.has(channel.key) ? Infinity : this.#dueAt(channel, record, now);
  }

  /** Reads the channel if the occasion still calls for it once the lock is held. It never rejects. */
  read(channel: Channel, occasion: Occasion): Promise<void> {
    const running = this.#running.get(channel.key);
    if (running && occasion.kind === 'due') return running;

    // The caller gets its answer with the record; a child process may keep the lock for a while after.
    return new Promise((answered) => {
      const finished: Promise<void> = (running ?? Promise.resolve())
        .then(() => this.#readUnderLock(channel, occasion, answered))
        .catch((error: unknown) => this.#keepPrivate(channel, asQuotaError(error).toProblem()))
        .finally(() => {
          if (this.#running.get(channel.key) === finished) this.#running.delete(channel.key);
          this.options.onChange?.();
          answered();
        });
      this.#running.set(channel.key, finished);
    });
  }

  /** Resolves when nothing is being read. */
  async idle(): Promise<void> {
    while (this.#running.size > 0) await Promise.all(this.#running.values());
  }

  /** Lets accounts whose secret was out of reach be tried again at once. */
  secretsChanged(): void {
    for (const held of this.#outOfReach.values()) held.retryAt = 0;
  }

  stop(): Promise<void> {
    this.#stopping.abort();
    return this.idle();
  }

  #polls({ source, connection }: Channel): boolean {
    if (!source || source.off || source.awaiting) return false;
    return source.access !== 'secret' || (!!connection && connection.editor === this.options.secrets?.editor);
  }

  #dueAt(channel: Channel, record: SourceRecord, now: number): number {
    if (!channel.source || !this.#polls(channel)) return Infinity;
    const due = dueAt(record, channel.source, this.options.attention(), now);
    const { retryAt = 0 } = this.#outOfReach.get(channel.key) ?? {};
    const isBelievable = retryAt <= now + this.options.attention().intervalMs;
    return Math.max(due, isBelievable ? retryAt : 0);
  }

  #isWanted(channel: Channel, occasion: Occasion): boolean {
    if (!this.#polls(channel) || this.#isGone(channel)) return false;
    const record = this.#recordOf(channel);
    const now = this.options.clock.now();
    if (occasion.kind === 'due') return this.#dueAt(channel, record, now) <= now;
    if (occasion.kind === 'confirm') return !record.problem && (record.readAt ?? 0) <= occasion.since;
    const answeredAt = record.problem ? record.attemptedAt : record.forcedAt;
    return !isHeld(record, now) && (answeredAt <= occasion.since || answeredAt > now);
  }

  #isGone({ key, connection }: Channel): boolean {
    return this.#stopping.signal.aborted || (connection !== null && !this.options.store.connections.has(key));
  }

  #recordOf({ key }: Channel): SourceRecord {
    return this.options.store.records.read(key) ?? EMPTY_RECORD;
  }

  async #readUnderLock(channel: Channel, occasion: Occasion, answered: () => void): Promise<void> {
    const { source } = channel;
    const { store, clock, secrets } = this.options;
    const stillWanted = (): boolean => this.#isWanted(channel, occasion);
    if (!source || !stillWanted()) return;
    const [{ runAttempt }, driver] = await Promise.all([import('./attempt'), this.driverOf(source)]);

    await store.locks.hold(channel.key, { waitMs: LOCK_WAIT, stillWanted }, async () => {
      if (!stillWanted()) return;
      const cleanUps: Promise<unknown>[] = [];
      try {
        const record = await runAttempt({
          channel,
          source,
          driver,
          clock,
          before: this.#recordOf(channel),
          attention: this.options.attention(),
          manual: occasion.kind === 'manual',
          signal: this.#stopping.signal,
          keeper: secrets?.keeper,
          linger: (cleanUp) => cleanUps.push(cleanUp),
        });
        this.#outOfReach.delete(channel.key);
        // A logout during the read must not be undone by its result.
        if (!this.#isGone(channel)) await this.#save(channel, record);
      } catch (error) {
        if (!(error instanceof OutOfReach)) throw error;
        this.#keepPrivate(channel, error.toProblem());
      }
      answered();
      await Promise.allSettled(cleanUps);
    });
  }

  async #save(channel: Channel, record: SourceRecord): Promise<void> {
    const { store, clock, log } = this.options;
    const leaderNow = (): Entry | undefined => {
      const sources = entriesOf(this.channels(), store).filter(
        (entry) => accountKeyOfEntry(entry) === record.accountKey,
      );
      return leadingEntry(sources, clock.now());
    };
    const repeated = record.problem !== null && record.problem.code === this.#recordOf(channel).problem?.code;
    const shownBefore = leaderNow()?.record ?? null;

    // The figure goes on screen first; the disk and the log can wait for a turn of the event loop.
    store.records.remember(channel.key, record);
    this.options.onChange?.();
    await pause(0);
    if (this.#isGone(channel)) return;
    await store.records.write(channel.key, record);

    for (const step of record.steps) log.debug(`${channel.key}: ${say(step)}`);
    if (record.problem) {
      log[repeated ? 'debug' : 'info'](`${channel.key}: ${say(record.problem.message)}`);
      return;
    }
    log.debug(`${channel.key}: read`);
    // History follows the row, or two sources that disagree would draw a zigzag.
    const history = await store.history();
    if (!this.#isGone(channel) && leaderNow()?.channel.key === channel.key)
      await history.record(shownBefore, record);
  }

  #keepPrivate({ key }: Channel, problem: Problem): void {
    const now = this.options.clock.now();
    const earlier = this.#outOfReach.get(key);
    if (!earlier) this.options.log.info(`${key}: ${say(problem.message)}`);
    this.#outOfReach.set(key, {
      problem,
      since: earlier?.since ?? now,
      retryAt: now + this.options.attention().intervalMs,
    });
  }

  #privateProblem(channel: Channel, record: SourceRecord, now: number): Problem | null {
    const { secrets } = this.options;
    if (!channel.source && secrets && channel.connection?.editor === secrets.editor) {
      const message = phrase(
        'quotaGlance.customProviders has no valid entry "{0}". Restore it, or log out.',
        channel.provider.id,
      );
      return { code: 'bad-setting', message, link: null };
    }
    const held = this.#outOfReach.get(channel.key);
    // Once another window has read the account, that window's word stands.
    const readElsewhere =
      held && record.attemptedAt > held.since && (record.problem !== null || isFresh(record, now));
    return held && !readElsewhere ? held.problem : null;
  }
}
