import { isLeftOut, type Account, type Credit } from './model';

/** The amount at which to alert, by a provider's id (`deepseek`) or by its id and a unit (`deepseek/USD`). */
export type BalanceFloors = Record<string, number>;

export interface Balance {
  key: string;
  account: Account;
  credit: Credit & { remaining: number };
  isLow: boolean;
}

/** The fresh balances that the user has set a floor for. */
export function watchedBalances(accounts: Account[], floors: BalanceFloors): Balance[] {
  return accounts.flatMap((account) =>
    Object.entries(floors).flatMap(([name, floor]) => {
      const [provider, unit] = name.split('/');
      if (provider !== account.provider || account.stale) return [];
      const credit = fullestOf(
        (account.reading?.credits ?? [])
          .filter((each) => !isLeftOut(each))
          .filter((each) => unit === undefined || each.unit?.toLowerCase() === unit.toLowerCase()),
      );
      const key = `${account.key}/balance/${unit ?? ''}`;
      return credit ? { key, account, credit, isLow: credit.remaining <= floor } : [];
    }),
  );
}

/** An empty wallet beside a full one stops nothing, so of several the fullest counts. */
export function fullestOf(credits: Credit[]): Balance['credit'] | undefined {
  return credits
    .flatMap(({ remaining, ...rest }) => (remaining === null ? [] : { ...rest, remaining }))
    .sort((a, b) => b.remaining - a.remaining)[0];
}
