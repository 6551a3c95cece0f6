/** The words for a limit, shared by every view so that none disagrees with another. */
import { adviceFor } from '../quota/advice';
import { t } from '../quota/language';
import type { Amount } from '../quota/model';
import type { GroupStatus, LimitStatus } from '../quota/status';
import { MINUTE } from '../quota/time';
import { formatDuration, formatPercent, joinParts } from './format';
import { shortName } from './names';
import type { Scene } from './scene';

export function figureText(status: LimitStatus | undefined, scene: Scene): string {
  if (status?.checking) return t('checking');
  if (status?.state === 'blocked') return t('blocked');
  if (status && status.percent !== null) return t('{0} left', formatPercent(status.percent));
  const amount = status?.limit.amount;
  if (amount && amount.remaining !== null)
    return t('{0} left', quantity(amount.remaining, amount.unit, scene));
  return (amount && amountText(amount, scene)) || t('unknown');
}

export function groupFigureText({ binding, state }: GroupStatus, scene: Scene): string {
  const backAt = state === 'exhausted' ? (binding?.limit.resetsAt ?? null) : null;
  return backAt === null ? figureText(binding, scene) : t('back in {0}', formatDuration(backAt - scene.now));
}

/** "Mon 18:30 (2d 22h)" */
export function resetMoment({ limit, checking }: LimitStatus, { now, locale }: Scene): string {
  if (limit.resetsAt === null || checking) return '';
  return `${locale.moment(limit.resetsAt, now)} (${formatDuration(limit.resetsAt - now)})`;
}

export function resetText(status: LimitStatus, scene: Scene): string {
  const moment = resetMoment(status, scene);
  return moment && t('resets {0}', moment);
}

/** Whether it will last, and whatever else the figure alone does not say. */
export function noteText(status: LimitStatus, scene: Scene): string {
  const { limit, state, percent, pace } = status;
  if (status.checking) return t('The reset time has passed; waiting for a new reading');
  if (state === 'blocked') {
    return percent === null
      ? t('Not available now')
      : t('{0} left, but another limit is spent', formatPercent(percent));
  }
  return joinParts(
    paceText(status, scene),
    // Rounded down, so that keeping to it does last.
    pace &&
      pace.dailyPercent !== null &&
      t('{0} a day to last', formatPercent(Math.floor(pace.dailyPercent) || pace.dailyPercent)),
    limit.amount && percent !== null && amountText(limit.amount, scene),
    limit.inferred && t('Inferred: the server sent a reset time and no figure'),
  );
}

export function paceText({ pace }: LimitStatus, { now, locale }: Scene): string {
  if (!pace) return '';
  if (pace.runsOutAt === null) return t('Lasts until reset');
  if (pace.runsOutAt <= now + MINUTE) return t('Runs out any moment');
  // Rounded down to five minutes: the projection is no finer, and the words change less often.
  const around = Math.max(pace.runsOutAt - (pace.runsOutAt % (5 * MINUTE)), now + MINUTE);
  return t('Runs out around {0}', locale.moment(around, now));
}

export function amountText({ remaining, total, used, unit }: Amount, scene: Scene): string {
  if (remaining === null) return used === null ? '' : t('{0} used', quantity(used, unit, scene));
  return total === null
    ? quantity(remaining, unit, scene)
    : t('{0} of {1}', scene.locale.number(remaining), quantity(total, unit, scene));
}

function quantity(value: number, unit: string | null, { locale }: Scene): string {
  return unit ? `${locale.number(value)} ${unit}` : locale.number(value);
}

/** What to use next, when this group is low or spent. */
export function adviceText(
  current: GroupStatus | undefined,
  scene: Scene,
  lowPercent = scene.display.warningPercent,
): string {
  const advice = current && adviceFor(current, scene.groups, lowPercent);
  if (!advice) return '';
  const { account } = advice.group;
  const short = shortName(advice.group, scene);
  const isClear =
    short.includes(account.providerLabel) ||
    scene.groups.every((other) => other.account.provider === account.provider);
  const name = isClear ? short : `${short} (${account.providerLabel})`;
  return advice.kind === 'most-room'
    ? t('{0} has the most room: {1} left.', name, formatPercent(advice.percent))
    : t('{0} is back first, in {1}.', name, formatDuration(advice.at - scene.now));
}
