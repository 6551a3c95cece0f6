import { translatable } from '../../quota/language';
import {
  newLimit,
  withUniqueIds,
  type Amount,
  type Group,
  type Limit,
  type Reading,
} from '../../quota/model';
import { MINUTE, minutesOf } from '../../quota/time';

/** This computer's clock may be behind the vendor's. */
const CLOCK_SKEW = 5 * MINUTE;

/** How to read one vendor's replies. */
export interface ReplyFormat {
  /** What the body says is wrong, whatever the status. */
  faultIn?(reply: unknown): Fault | null;
  /** Null for a reply that holds no plan. */
  parse(reply: unknown, context: { label: string; now: number }): PlanReading | null;
}

export type Fault = 'bad-key' | 'no-plan' | { code: number | null };

export interface PlanReading extends Partial<Omit<Reading, 'account'>> {
  /** The vendor's id for the account, which outlasts a key. */
  owner?: string;
}

/** A limit named by its length, such as "5h". A reset further off than that length is wrong, and is dropped. */
export function windowOf(span: string, fields: Partial<Limit>, now: number): Limit {
  const { resetsAt = null } = fields;
  const windowMinutes = fields.windowMinutes ?? minutesOf(span, resetsAt);
  const isTooFar =
    resetsAt !== null && windowMinutes !== null && resetsAt > now + windowMinutes * MINUTE + CLOCK_SKEW;
  return newLimit({ id: span, ...fields, windowMinutes, resetsAt: isTooFar ? null : resetsAt });
}

/** A plan with a wallet. Bought credit pays once the plan is spent or, where there is no plan, from the start. */
export function withWallet(groups: Group[], wallet: Amount | null, canPay: boolean): PlanReading {
  const isPlan = groups.length === 0;
  return {
    groups: canPay ? groups.map((group) => ({ ...group, paidBy: 'credits' })) : groups,
    credits: wallet ? [{ label: translatable('Bought credit'), ...wallet, ...(isPlan && { isPlan }) }] : [],
    ...(isPlan && wallet && !canPay && { usable: false }),
  };
}

/** The limits that coding draws on; no group if there are none. */
export function mainGroup(label: string, limits: Limit[]): Group[] {
  return limits.length > 0 ? [{ id: 'plan', label, models: [], limits: withUniqueIds(limits) }] : [];
}

export function sideGroup(id: string, label: string, limits: Limit[]): Group[] {
  const own = limits.map((limit) => ({ ...limit, id: `${id}-${limit.id}` }));
  return mainGroup(label, own).map((group) => ({ ...group, id, side: true }));
}
