/** A reserve's terms as the user gives them, and as they are said back. */
import { typedPercent } from '../platform/text';
import { t } from '../quota/language';
import type { ReserveTerms } from '../quota/model';

/** Null for anything but a percentage under 100. */
export function reservePercentIn(text: string): number | null {
  const percent = typedPercent(text);
  return percent < 100 ? percent : null;
}

/** "Keeping 10% of each limit", with no full stop. */
export function termsText({ percent, window, daily }: ReserveTerms): string {
  const limits = { week: t('the week'), '5h': t('the 5-hour limit'), all: t('each limit') }[window ?? 'all'];
  if (daily)
    return percent === 0
      ? t('Spreading the week over its days')
      : t('Spreading the week over its days, and keeping {0}% of {1}', percent, limits);
  if (percent > 0) return t('Keeping {0}% of {1}', percent, limits);
  return window === null ? t('Stopping before paid use') : t('Stopping when {0} is used up', limits);
}

/** Asks for the user's consent to these terms. */
export function termsQuestion(terms: ReserveTerms, tool: string): string {
  return [t('Keep a reserve for {0}? {1}.', tool, termsText(terms)), waitingText(terms)].join(' ').trim();
}

/** Empty for a reserve at which the tool asks or refuses. */
export function waitingText({ wait }: ReserveTerms): string {
  return wait ? t('At the reserve, work waits and then goes on by itself.') : '';
}

export function notInForceText({ percent, daily }: ReserveTerms): string {
  return daily ? t('Your reserve is not in force.') : t('Your {0}% reserve is not in force.', percent);
}
