import { isHidden, isPinned } from '../quota/headline';
import { t } from '../quota/language';
import type { Account } from '../quota/model';
import type { GroupStatus } from '../quota/status';
import type { Menu } from './panel-model';
import type { Scene } from './scene';

/** Each is a command of that name. */
export type GroupAction = 'pin' | 'unpin' | 'hideGroup' | 'showGroup';
export type AccountAction = 'refresh' | 'openUsagePage' | 'label' | 'forget' | 'turnOffProvider' | 'logout';

/** As in the manifest, for the lists that stand in for its menus. */
export function actionTitle(action: GroupAction | AccountAction): string {
  return {
    pin: t('Pin to Status Bar'),
    unpin: t('Unpin from Status Bar'),
    hideGroup: t('Hide Group'),
    showGroup: t('Unhide Group'),
    refresh: t('Refresh'),
    openUsagePage: t('Open Usage Page'),
    label: t('Set Label'),
    forget: t('Forget Account'),
    turnOffProvider: t('Turn Off Provider'),
    logout: t('Logout'),
  }[action];
}

export function groupActions(group: GroupStatus, { display }: Scene): GroupAction[] {
  if (isHidden(group, display.hidden)) return ['showGroup'];
  if (group.account.remembered) return ['hideGroup'];
  return [isPinned(group, display.pins) ? 'unpin' : 'pin', 'hideGroup'];
}

export function accountActions(account: Account): AccountAction[] {
  const { remembered, fed, usagePage, reading, connection, hasLogin = false } = account;
  const applies: Record<AccountAction, boolean> = {
    refresh: !remembered && !fed,
    openUsagePage: usagePage !== null,
    label: reading !== null || hasLogin,
    forget: remembered,
    turnOffProvider: !remembered,
    logout: connection !== null,
  };
  return (Object.keys(applies) as AccountAction[]).filter((action) => applies[action]);
}

export function menuOf(account: Account, group: GroupStatus | undefined, scene: Scene): Menu {
  return {
    quotaAccount: account.key,
    ...(group && { quotaGroup: group.group.id }),
    quotaActions: [...(group ? groupActions(group, scene) : []), ...accountActions(account)].join(' '),
  };
}
