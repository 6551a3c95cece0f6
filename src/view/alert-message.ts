import type { Alert } from '../quota/alerts';
import { say, sayLabel, t } from '../quota/language';
import type { Notice } from '../quota/notices';
import { adviceIn, adviceSentence } from './advice';
import { payerText } from './figures';
import { limitTitle } from './format';
import { limitRowOf } from './limit-row';
import { accountTitle, shortName } from './names';
import { reachedSentences } from './reserve';
import { groupIn, type Scene } from './scene';

/** One message for all that came up together, ending with what to use next. */
export function alertMessage(alerts: Alert[], scene: Scene): string {
  const inScene = alerts.map((alert) => ({ ...alert, group: groupIn(scene, alert.group) }));
  const pressing = inScene.find(({ kind }) => kind !== 'run-out' && kind !== 'available');
  const advice = pressing && adviceIn(scene, pressing.group, 100);
  // A group that this very message warns of is no way out.
  const isWarnedOf = inScene.some(({ kind, group }) => kind !== 'available' && group === advice?.group);
  return [
    ...inScene.map((alert) => sentenceOf(alert, scene)),
    advice && !isWarnedOf && adviceSentence(advice, scene),
  ]
    .filter(Boolean)
    .join(' ');
}

function sentenceOf({ kind, group, status }: Alert, scene: Scene): string {
  const name = shortName(group, scene);
  const title = limitTitle(name, status.limit);
  const { share: left, resetMoment, pace } = limitRowOf(status, scene);
  switch (kind) {
    case 'exhausted': {
      const back = limitRowOf(group.binding ?? status, scene).resetMoment;
      return back ? t('{0} is used up until {1}.', name, back) : t('{0} is used up.', name);
    }
    case 'paid': {
      const payer = payerText(group.payer ?? 'credits');
      return resetMoment
        ? t('{0} is used up until {2}, and is now {1}.', name, payer, resetMoment)
        : t('{0} is used up, and is now {1}.', name, payer);
    }
    case 'reserve':
      return status.kept ? reachedSentences({ group, status, kept: status.kept }, scene) : '';
    case 'low':
      return t('{0} is low: {1}.', title, left);
    case 'run-out':
      return `${t('{0} will run out before its reset: {1}.', title, left)} ${pace}.`;
    case 'available':
      return status.checking
        ? t('{0} has reset, and should be available again.', name)
        : t('{0} is available again.', name);
  }
}

export function noticeMessage(notice: Notice, scene: Scene): string {
  if (notice.kind === 'refused') return `${notice.account.providerLabel}: ${say(notice.problem.message)}`;
  const { remaining, unit, label } = notice.credit;
  const [title, left] = [accountTitle(notice.account, scene), scene.locale.quantity(remaining, unit)];
  if (notice.kind === 'low-balance') return t('{0} is running low: {1} left.', title, left);
  const when = scene.locale.moment(notice.credit.expiresAt, scene.now);
  return t('{0} has {1} unused in “{2}”. The first of that expires {3}.', title, left, sayLabel(label), when);
}
