/** `quota-glance guard <tool> <occasion>`, which a tool runs before a request. Whatever goes wrong, the request goes. */
import type { Channel } from '../../accounts/channels';
import { entriesUnder } from '../../accounts/entries';
import { accountsOf } from '../../accounts/merge';
import { Reader } from '../../monitor/reader';
import { pause, systemClock } from '../../platform/clock';
import { asQuotaError } from '../../platform/errors';
import { maskedLog } from '../../platform/log';
import { storeFolder } from '../../platform/paths';
import { Profiles } from '../../profiles/profiles';
import { RESERVE, type Profile } from '../../profiles/tool';
import { PROVIDERS } from '../../providers';
import { catalogueFromEditors } from '../../providers/catalogue';
import { groupsBinding, isHolding, reachedAmong, type Reached } from '../../quota/hold';
import { statusOfGroups } from '../../quota/status';
import { MINUTE, SECOND } from '../../quota/time';
import type { Gate, Stop } from '../../reserve/gate';
import { liftReserve } from '../../reserve/lift';
import { Store } from '../../store/store';
import { ALWAYS_THERE, readBehind } from '../read-behind';

/** How long a request that is at the reserve waits for a read that may release it. */
const READ_PATIENCE = 15 * SECOND;
const READ_AT_MOST_EVERY = 10 * SECOND;

export async function guardCommand([id, occasion = '']: string[]): Promise<number> {
  try {
    const { tool, loadGuard } =
      PROVIDERS.flatMap(({ sources }) => sources).find((each) => each.tool?.name === id) ?? {};
    if (!tool || !loadGuard) return 0;
    const store = new Store(storeFolder());
    const profile = new Profiles(tool, store).own();
    if (RESERVE.isKept(store, profile.key)) store.reserves.noteLook(profile.key);
    await (
      await loadGuard()
    )(occasion, new ProfileGate(profile, store));
  } catch (error) {
    console.error(`quota-glance: ${asQuotaError(error).message}`);
  }
  return 0;
}

class ProfileGate implements Gate {
  readonly #reader: Reader;
  #maxAgeMs: number | undefined;
  #awaitedAt = -Infinity;

  constructor(
    readonly profile: Profile,
    readonly store: Store,
  ) {
    this.#reader = new Reader({
      store,
      clock: systemClock,
      log: maskedLog(() => undefined),
      catalogue: () => catalogueFromEditors(store.editors.list(), []),
      attention: () => ({ ...ALWAYS_THERE, active: true, intervalMs: MINUTE, maxAgeMs: this.#maxAgeMs }),
    });
  }

  async stopFor(model: () => string | null, maxAgeMs?: number): Promise<Stop | null> {
    const { profile, store } = this;
    if (!store.reserves.read(profile.key)) return null;
    this.#maxAgeMs = maxAgeMs;
    const { channels, reached } = this.#look(model);
    const isDue = (): boolean => channels.some((each) => this.#reader.dueAt(each, Date.now()) <= Date.now());
    if (reached.length === 0) {
      if (isDue() && store.takeTurn(`guard-${profile.key}`, READ_AT_MOST_EVERY))
        await this.#startRead(channels);
      return null;
    }

    const awaitsRead = isDue() && performance.now() - this.#awaitedAt >= MINUTE;
    if (awaitsRead) await this.#awaitRead(channels, isDue);
    const holding = (awaitsRead ? this.#look(model).reached : reached).find(isHolding);
    return holding ? (await import('./guard-words')).stopAt(holding, profile) : null;
  }

  lift(model: string | null): Promise<void> {
    return liftReserve(this.store, this.profile.key, this.#look(() => model).reached, Date.now());
  }

  /** The channels that read this profile's account, and the limits that would stop the model by their last figures. */
  #look(model: () => string | null): { channels: Channel[]; reached: Reached[] } {
    const { key, tool } = this.profile;
    this.#reader.catchUp();
    const all = this.#reader.channels().filter((channel) => channel.provider.id === tool.provider);
    const now = Date.now();
    // The guard is looking right now, even if its sign could not be written or a read has come since.
    const ofAccount = entriesUnder(key, this.#reader.entries(all)).map((entry) => ({
      ...entry,
      reserve: entry.reserve && { ...entry.reserve, lookedAt: Infinity },
    }));
    const groups = accountsOf(ofAccount, now).flatMap((account) => statusOfGroups(account, now));
    return {
      channels: ofAccount.map(({ channel }) => channel),
      reached: groups.some(({ reserved }) => reserved.length > 0)
        ? reachedAmong(groupsBinding(model(), groups))
        : [],
    };
  }

  /** `check` reads whatever is a minute old. In a process of its own, no interrupt of the tool cuts that short. */
  #startRead(channels: Channel[]): ReturnType<typeof readBehind> {
    return readBehind(['check', this.profile.tool.provider], this.store, channels);
  }

  async #awaitRead(channels: Channel[], isDue: () => boolean): Promise<void> {
    this.#awaitedAt = performance.now();
    const isRunning = await this.#startRead(channels);
    // The process stays for some seconds after it has stored its reading.
    while (isDue() && isRunning() && performance.now() - this.#awaitedAt < READ_PATIENCE) await pause(100);
  }
}
