import type { Channel, GivenKey } from '../accounts/channels';
import type { Entry } from '../accounts/entries';
import { accountsOf } from '../accounts/merge';
import { Monitor } from '../monitor/monitor';
import { Reader, type Occasion, type ReaderOptions } from '../monitor/reader';
import type { Attention } from '../monitor/schedule';
import { systemClock } from '../platform/clock';
import { maskedLog, type Log } from '../platform/log';
import { storeFolder } from '../platform/paths';
import { catalogueFromEditors, type Catalogue } from '../providers/catalogue';
import type { Provider } from '../providers/provider';
import { phrase } from '../quota/language';
import type { Account } from '../quota/model';
import { MINUTE } from '../quota/time';
import { Store } from '../store/store';
import { sceneOf, type Scene } from '../view/scene';
import { settingsFrom, type Settings } from '../view/settings';
import { variableOf, type Keys } from './keys';
import { plainLocale } from './locale';
import { UsageError, type Options } from './options';
import { unreadAccount } from './unread-account';

/** What one run of the CLI works with: its options, the store, and the editors' settings. */
export class Run {
  readonly startedAt = Date.now();
  readonly log: Log;
  readonly store: Store;
  #givenKeys: GivenKey[] = [];
  /** From the editors' settings, as of the reader's last look at the store. */
  catalogue: Catalogue;
  #editorSettings = '';

  constructor(readonly options: Options) {
    this.log = maskedLog(
      (level, message) => (options.debug ?? level === 'warn') && process.stderr.write(`${message}\n`),
    );
    this.store = new Store(storeFolder(), this.log);
    const { providers } = (this.catalogue = this.#currentCatalogue());
    if (options.provider !== undefined) this.#demandKnown(options.provider, providers);
  }

  async useKeys(keys: Keys): Promise<void> {
    const { givenKeysOf } = await import('./given-keys');
    this.#givenKeys = givenKeysOf(keys, this.catalogue.providers, this.log);
  }

  /** A reader on the schedule that the windows share. `attention` can ask for newer figures than that gives. */
  reader(attention: () => Partial<Attention> = () => ({})): Reader {
    const presence = { active: true, openedAt: this.startedAt, returnedAt: this.startedAt };
    return new Reader({
      ...this.#readerOptions(),
      attention: () => ({ ...presence, intervalMs: this.#intervalMs(), ...attention() }),
    });
  }

  monitor(maxAgeMs?: () => number | undefined): Monitor {
    return new Monitor({ ...this.#readerOptions(), intervalMs: () => this.#intervalMs(), maxAgeMs });
  }

  channels(reader: Reader): Channel[] {
    const { provider: wanted } = this.options;
    return reader.channels().filter(({ provider }) => wanted === undefined || provider.id === wanted);
  }

  async read(reader: Reader, refresh = this.options.refresh): Promise<void> {
    const occasion: Occasion = refresh ? { kind: 'manual', since: this.startedAt } : { kind: 'due' };
    await Promise.all(this.channels(reader).map((channel) => reader.read(channel, occasion)));
  }

  scene(entries: Entry[]): Scene {
    const now = Date.now();
    const accounts = [...accountsOf(entries, now), ...this.absent(entries)];
    // Its columns, `--min` and the JSON all count what is left.
    const display = { ...this.#settings().display, showUsed: false };
    return sceneOf(accounts, now, display, plainLocale);
  }

  /** Stand-ins for the providers that were asked for and have no source to read, to say why. */
  absent(entries: Entry[]): Account[] {
    const isRead = (id: string): boolean => entries.some(({ channel }) => channel.provider.id === id);
    return this.catalogue.providers
      .filter(({ id }) => id === this.options.provider && !isRead(id))
      .map(notConnected);
  }

  #readerOptions(): Omit<ReaderOptions, 'attention'> {
    const { store, log, options } = this;
    const catalogue = (): Catalogue => (this.catalogue = this.#currentCatalogue());
    return {
      store,
      log,
      catalogue,
      clock: systemClock,
      wanted: options.provider,
      givenKeys: this.#givenKeys,
    };
  }

  /** A run can last all night, so it follows changes to the editors' settings. */
  #currentCatalogue(): Catalogue {
    const editors = this.store.editors.list();
    const before = this.#editorSettings;
    this.#editorSettings = JSON.stringify(editors.map(({ settings }) => settings));
    if (this.#editorSettings === before) return this.catalogue;
    // `--provider` counts every other provider as off. The one that it names is read even if it is off.
    return {
      ...catalogueFromEditors(editors),
      ...(this.options.provider !== undefined && { isOff: () => true }),
    };
  }

  /** A script may run in a tight loop, so it gets no shorter an interval than a minute. */
  #intervalMs(): number {
    return Math.max(MINUTE, this.#settings().intervalMs);
  }

  #settings(): Settings {
    return settingsFrom((name) => this.catalogue.surroundings.settings[name]);
  }

  #demandKnown(wanted: string, providers: Provider[]): void {
    const connected = this.store.connections.list().map(({ provider }) => provider);
    const ids = new Set([...providers.map(({ id }) => id), ...connected]);
    if (!ids.has(wanted))
      throw new UsageError(`Unknown provider '${wanted}'; choose one of ${[...ids].join(', ')}`);
  }
}

function notConnected(provider: Provider): Account {
  const { label, sources } = provider;
  const variable = variableOf(provider);
  const message = variable
    ? phrase('{0} needs a key. Set {1}, or run “Quota: Login” in the editor.', label, variable)
    : phrase('{0} needs a login, which only the editor can hold. Run “Quota: Login” there.', label);
  return unreadAccount(provider, sources[0]?.id ?? '', { code: 'login-required', message, link: null });
}
