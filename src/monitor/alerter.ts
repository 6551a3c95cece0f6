import type { Entry } from '../accounts/entries';
import { accountsOf } from '../accounts/merge';
import type { Clock } from '../platform/clock';
import { deliver, mute, observe, type Alert, type AlertSettings } from '../quota/alerts';
import { watchedBalances, type Balance } from '../quota/balances';
import { isEcho } from '../quota/headline';
import type { Account, Problem } from '../quota/model';
import { statusOfGroups, type GroupStatus } from '../quota/status';
import { MINUTE, SECOND } from '../quota/time';
import type { AlertState } from '../store/alert-state';
import type { Store } from '../store/store';
import type { Monitor } from './monitor';

const CONFIRM_AFTER = 5 * SECOND;
/** So that readings which keep disagreeing do not cause fast polling. */
const CONFIRM_AT_MOST_EVERY = MINUTE;
/** Where a source cannot be asked again, its figure counts once it has not changed for this long. */
const FEED_STANDS_FOR = 20 * SECOND;

export interface Refusal {
  providerLabel: string;
  problem: Problem;
}

export interface AlerterOptions {
  monitor: Monitor;
  store: Store;
  clock: Clock;
  settings(): AlertSettings;
  isWanted?(group: GroupStatus): boolean;
  /** The user is looking at this window. */
  isWatched(): boolean;
  announce(alerts: Alert[]): void;
  announceBalance(balance: Balance): void;
  explain(refusal: Refusal): void;
}

interface Step {
  state: AlertState;
  unconfirmed: Account[];
  alerts?: Alert[];
  balances?: Balance[];
  refusals?: Refusal[];
}

/**
 * Decides when to alert. Every window follows the readings, but only one that the user is looking at shows an alert.
 */
export class Alerter {
  readonly #confirmations = new Map<string, { at: number; cancel(): void }>();
  #queue = Promise.resolve();

  constructor(private readonly options: AlerterOptions) {}

  check(): Promise<void> {
    return (this.#queue = this.#queue.then(() => this.#check()).catch(this.options.store.onFailure));
  }

  async mute(alerts: Alert[]): Promise<void> {
    const keys = alerts.map(({ key }) => key);
    await this.options.store.alerts.update((state) => ({
      state: { ...state, watches: mute(state.watches, keys) },
    }));
  }

  dispose(): void {
    for (const { cancel } of this.#confirmations.values()) cancel();
  }

  async #check(): Promise<void> {
    const outcome = await this.options.store.alerts.update((state, isLocked) => this.#step(state, isLocked));
    if (!outcome) return;
    if (outcome.alerts?.length) this.options.announce(outcome.alerts);
    for (const balance of outcome.balances ?? []) this.options.announceBalance(balance);
    for (const refusal of outcome.refusals ?? []) this.options.explain(refusal);
    for (const account of outcome.unconfirmed) this.#confirmSoon(account);
  }

  #step(state: AlertState, isLocked: boolean): Step {
    const { monitor, clock, isWanted = () => true } = this.options;
    const settings = this.options.settings();
    const now = clock.now();
    // What is written comes from the store itself: another window may have logged out since this one's last tick.
    const entries = (isLocked ? monitor.reader.entries() : monitor.entries).filter(
      ({ seenBy }) => seenBy !== 'none',
    );
    const accounts = accountsOf(entries, now);
    const groups = accounts
      .flatMap((account) => statusOfGroups(account, now))
      .filter((group) => !isEcho(group) && isWanted(group));

    const hasStood = ({ account }: GroupStatus): boolean =>
      (account.fed || account.rationed === true) && now - (account.readAt ?? now) >= FEED_STANDS_FOR;
    const seen = observe(state.watches, groups, settings, hasStood);
    const unconfirmed = accounts.filter(({ key }) => seen.unconfirmed.has(key));
    if (!this.options.isWatched()) return { state: { ...state, watches: seen.watches }, unconfirmed };

    const { watches, alerts } = deliver(seen.watches, groups, settings);
    const balances = watchedBalances(accounts, settings.lowBalance ?? {});
    const low = balances.filter(({ isLow }) => isLow);
    const refused = entries.filter((entry) => entry.state.paused);
    // Each is said once, and again only after its source has read well or its balance has been topped up.
    const isOver = (name: string): boolean =>
      balances.some(({ key, isLow }) => key === name && !isLow) ||
      entries.some((each) => each.stored && !each.state.problem && name.startsWith(`${each.channel.key}/`));
    const standing = [...refused.map(refusalKey), ...low.map(({ key }) => key)];
    const explained = [...new Set([...state.explained.filter((name) => !isOver(name)), ...standing])];
    return {
      state: { watches, explained },
      alerts,
      balances: low.filter(({ key }) => !state.explained.includes(key)),
      refusals: refused.flatMap((entry) =>
        entry.state.problem && !state.explained.includes(refusalKey(entry))
          ? { providerLabel: entry.channel.provider.label, problem: entry.state.problem }
          : [],
      ),
      unconfirmed,
    };
  }

  #confirmSoon(account: Account): void {
    const { clock, monitor } = this.options;
    const now = clock.now();
    if (Math.abs(now - (this.#confirmations.get(account.key)?.at ?? -Infinity)) < CONFIRM_AT_MOST_EVERY)
      return;
    const cancel = clock.after(CONFIRM_AFTER, () => void monitor.confirm(account));
    this.#confirmations.set(account.key, { at: now, cancel });
  }
}

function refusalKey({ channel, state }: Entry): string {
  return `${channel.key}/${state.problem?.code ?? ''}`;
}
