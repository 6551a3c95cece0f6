import type { Alert } from '../quota/alerts';
import { t } from '../quota/language';
import { adviceText } from './advice';
import { payerText } from './figures';
import { limitName } from './format';
import { limitRowOf } from './limit-row';
import { shortName } from './names';
import type { Scene } from './scene';

/** One message for all that came up together, ending with what to use next. */
export function alertMessage(alerts: Alert[], scene: Scene): string {
  const inScene = alerts.map((alert) => {
    const { account, group } = alert.group;
    return {
      ...alert,
      group: scene.groupsOf(account).find((other) => other.group.id === group.id) ?? alert.group,
    };
  });
  const pressing = inScene.find(({ kind }) => kind !== 'run-out' && kind !== 'available');
  return [...inScene.map((alert) => sentenceOf(alert, scene)), adviceText(pressing?.group, scene, 100)]
    .filter(Boolean)
    .join(' ');
}

function sentenceOf({ kind, group, status }: Alert, scene: Scene): string {
  const name = shortName(group, scene);
  const window = limitName(status.limit);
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
    case 'low':
      return t('{0} ({2}) is low: {1}.', name, left, window);
    case 'run-out':
      return `${t('{0} ({2}) will run out before the reset: {1}.', name, left, window)} ${pace}.`;
    case 'available':
      return t('{0} is available again.', name);
  }
}
