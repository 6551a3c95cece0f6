/** The words about a reserve as a whole. Those about one limit's are with its row. */
import { typedPercent } from '../platform/text';
import { isHolding, reachedAmong, type Reached } from '../quota/hold';
import { say, t } from '../quota/language';
import type { Account } from '../quota/model';
import { liftEndOf } from '../quota/reserve';
import { shareText } from './figures';
import { limitTitle } from './format';
import { limitRowOf } from './limit-row';
import { shortName } from './names';
import type { Action } from './panel-model';
import type { Scene } from './scene';

export interface ReserveNotice {
  text: string;
  action: Action;
}

/** What needs the user: a reserve that is not in force, and one that is reached. */
export function reserveNoticesOf(account: Account, scene: Scene): ReserveNotice[] {
  const { reserve, key: subject } = account;
  if (!reserve) return [];
  const { fault, percent } = reserve;
  const labels = { doctor: t('Run Doctor'), refresh: t('Check Again'), keepReserve: t('Set It Again') };
  const notices: ReserveNotice[] = [];
  if (fault)
    notices.push({
      text: t('Your {0}% reserve is not in force. {1}', percent, say(fault.message)),
      action: { kind: fault.remedy, label: labels[fault.remedy], subject },
    });
  if (reachedAmong(scene.groupsOf(account)).some(isHolding))
    notices.push({
      text: reachedText(percent),
      action: { kind: 'useReserve', label: t('Use the Reserve'), subject },
    });
  return notices;
}

function reachedText(percent: number): string {
  return percent === 0 ? t('Your reserve stops paid use.') : t('Your {0}% reserve is reached.', percent);
}

/** "Your 10% reserve is reached. Codex’s week has 9% left, and resets Mon 18:30 (2d 22h)." */
export function reachedSentences(reached: Reached, scene: Scene): string {
  const { group, status } = reached;
  const [name, left] = [titleOf(reached, scene), shareText(status.percent ?? 0, scene)];
  const { resetMoment } = limitRowOf(status, scene);
  const figure = resetMoment
    ? t('{0} has {1}, and resets {2}.', name, left, resetMoment)
    : t('{0} has {1}.', name, left);
  return `${reachedText(group.account.reserve?.percent ?? 0)} ${figure}`;
}

/** For a limit that is lifted, or is being lifted now. */
export function liftedSentence(reached: Reached, scene: Scene): string {
  const { group, status } = reached;
  const lift = status.reserve === 'lifted' ? group.account.reserve?.lifts[status.limit.id] : undefined;
  const until = lift ?? liftEndOf(status.limit, scene.now);
  return t(
    'The reserve of {0} may be used until {1}.',
    titleOf(reached, scene),
    scene.locale.moment(until, scene.now),
  );
}

function titleOf({ group, status }: Reached, scene: Scene): string {
  return limitTitle(shortName(group, scene), status.limit);
}

/** Null for anything but a percentage under 100. */
export function reservePercentIn(text: string): number | null {
  const percent = typedPercent(text);
  return percent < 100 ? percent : null;
}
