import { redact } from '../platform/redact';
import type { Report } from '../quota/report';

/** The report for a language model, with nothing in it that says who the user is. */
export function agentReport(report: Report, now: number): string {
  const anonymous = report.accounts.map((account, index) => ({
    ...account,
    account: index + 1,
    label: undefined,
    // A message can hold a path, and a path the user's name.
    problem: account.problem?.code ?? null,
  }));
  const note =
    'remainingPercent is what is left; null is unknown. runsOutAt is set when the limit will not last until resetsAt at its average rate.';
  return redact(JSON.stringify({ now: new Date(now).toISOString(), note, accounts: anonymous }));
}
