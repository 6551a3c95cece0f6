import { adviceFor, type Advice } from '../quota/advice';
import { t } from '../quota/language';
import type { GroupStatus } from '../quota/status';
import { groupFigureText, payerText, shareText } from './figures';
import { formatCountdown } from './format';
import { fullName } from './names';
import type { Scene } from './scene';

export function adviceIn(scene: Scene, current: GroupStatus, lowPercent: number): Advice | null {
  const groups = scene.all.flatMap(scene.groupsOf);
  return adviceFor(current, groups, lowPercent, scene.display.hidden);
}

/** What to use next, when this group is low or spent. */
export function adviceText(current: GroupStatus | undefined, scene: Scene): string {
  const advice = current && adviceIn(scene, current, scene.display.warningPercent);
  return advice ? adviceSentence(advice, scene) : '';
}

export function adviceSentence(advice: Advice, scene: Scene): string {
  const name = fullName(advice.group, scene);
  switch (advice.kind) {
    case 'most-room':
      return t('{0} has the most room: {1}.', name, shareText(advice.percent, scene));
    case 'goes-on':
      if (advice.group.payer) return t('{0} still works, {1}.', name, payerText(advice.group.payer));
      return advice.group.binding?.limit.unlimited
        ? t('{0} has no limit.', name)
        : t('{0} has {1}.', name, groupFigureText(advice.group, scene));
    case 'should-be-back':
      return t('{0} should be back by now.', name);
    case 'had-room':
      return t('{0} had {1} when last seen.', name, shareText(advice.percent, scene));
    case 'back-first':
      return t('{0} is back first, in {1}.', name, formatCountdown(advice.at - scene.now));
  }
}
