/** The report for a language model, with nothing in it that says who the user is. */
import { redact } from '../platform/redact';
import type { Account } from '../quota/model';
import type { AccountReport, Report } from '../quota/report';
import { adviceText } from './advice';
import { sceneOf, type Scene } from './scene';

const NOTE =
  'verdict says whether work can go on: room (within the plan), paid (the allowance is spent, and further use costs money), stopped or unknown. A side or oneModel group never makes the plan usable. remainingPercent is what is left; null is unknown. runsOutAt is set when the limit will not last until resetsAt at its average rate. A stale account has old figures; a remembered one is no longer signed in.';

export function agentReport(report: Report, now: number, advice: string | null = null): string {
  const numbered = (first: number) => (account: AccountReport, index: number) => ({
    ...account,
    account: first + index,
    workspace: undefined,
    label: undefined,
    // A message can hold a path, and a path the user's name.
    problem: account.problem?.code ?? null,
  });
  const accounts = report.accounts.map(numbered(1));
  const remembered = report.remembered.map(numbered(1 + accounts.length));
  return JSON.stringify(
    { now: new Date(now).toISOString(), note: NOTE, advice, accounts, remembered },
    (_name, value: unknown) => (typeof value === 'string' ? redact(value) : value),
  );
}

/** The advice, with each account under its number in that report. */
export function agentAdvice({ all, now, display, locale }: Scene): string | null {
  const anonymous = all.map((account, index): Account => ({
    ...account,
    name: null,
    label: `account ${index + 1}`,
  }));
  const scene = sceneOf(anonymous, now, { ...display, maskAddresses: false }, locale);
  return adviceText(scene.inUse, scene) || null;
}
