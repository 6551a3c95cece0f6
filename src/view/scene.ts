import { headlineOf, type Headline } from '../quota/headline';
import type { Account } from '../quota/model';
import { statusOfGroups, type GroupStatus } from '../quota/status';
import type { Display } from './settings';
import type { Locale } from './locale';

export interface Scene extends Headline {
  /** The current accounts, whose groups these are. */
  accounts: Account[];
  remembered: Account[];
  all: Account[];
  groups: GroupStatus[];
  groupsOf(account: Account): GroupStatus[];
  now: number;
  display: Display;
  locale: Locale;
}

export function sceneOf(all: Account[], now: number, display: Display, locale: Locale): Scene {
  const byAccount = new Map(all.map((account) => [account.key, statusOfGroups(account, now)]));
  const groupsOf = ({ key }: Account): GroupStatus[] => byAccount.get(key) ?? [];
  const accounts = all.filter((account) => !account.remembered);
  const remembered = all.filter((account) => account.remembered);
  const groups = accounts.flatMap(groupsOf);
  return {
    accounts,
    remembered,
    all: [...accounts, ...remembered],
    groups,
    groupsOf,
    now,
    display,
    locale,
    ...headlineOf(groups, display.pins, display.hidden),
  };
}
