/** The items of Show Quota: all that the panel shows but its charts. */
import type { Offer } from '../connect/offers';
import { isHidden, isPinned } from '../quota/headline';
import { say, sayLabel, t } from '../quota/language';
import type { Account } from '../quota/model';
import { cannotPay, type GroupStatus } from '../quota/status';
import { actionFor, connectAction, groupActions, menuOf, otherHostActions } from './actions';
import { groupFigureText } from './figures';
import { inert, joinParts } from './format';
import { creditRowOf, limitRowOf } from './limit-row';
import { accountTitle, groupTitle, provenance } from './names';
import type { Action, Menu } from './panel-model';
import { reserveNoticesOf } from './reserve';
import type { Scene } from './scene';
import { inOrder } from './summary';

/** What choosing an item does: a command on its row, the list of that row's commands, or a remedy. */
export type Effect =
  | { kind: 'command'; name: string; row?: Menu; stays: boolean }
  | { kind: 'menu'; account: string }
  | { kind: 'action'; action: Action };

export interface ListItem {
  id: string;
  label: string;
  description?: string;
  detail?: string;
  isSeparator?: boolean;
  effect?: Effect;
}

/** Models are many, so they are listed only while the user is `searching`. */
export function quotaListOf(
  scene: Scene,
  suggestions: Offer[],
  searching: boolean,
  savedKeys: Action[] = [],
): ListItem[] {
  const command = (name: string, label: string, stays = false): ListItem => ({
    id: name,
    label,
    effect: { kind: 'command', name, stays },
  });
  const offers = [...suggestions.map(connectAction), ...otherHostActions(scene, savedKeys)].map(
    (action): ListItem => ({
      id: `connect ${action.subject ?? ''}`,
      label: `$(plug) ${inert(action.label)}`,
      effect: { kind: 'action', action },
    }),
  );
  return [
    ...[...inOrder(scene.accounts), ...scene.remembered].flatMap((each) =>
      accountItems(each, scene, searching),
    ),
    { id: 'commands', label: '', isSeparator: true },
    ...offers,
    command('refresh', `$(refresh) ${t('Refresh')}`, true),
    command('showPanel', `$(list-tree) ${t('Show Panel')}`),
    command('login', `$(sign-in) ${t('Login')}`),
  ];
}

function accountItems(account: Account, scene: Scene, searching: boolean): ListItem[] {
  const { reading, key, remembered } = account;
  const problem = account.problem ?? account.brokenFeed;
  const items: ListItem[] = [
    { id: `${key}#start`, label: remembered ? t('Seen earlier') : '', isSeparator: true },
    {
      id: key,
      label: `$(${remembered ? 'history' : 'account'}) ${inert(accountTitle(account, scene))}`,
      description: inert(provenance(account, scene)),
      effect: { kind: 'menu', account: key },
    },
  ];
  if (problem) {
    const action = actionFor(problem, key);
    const detail = inert(say(problem.message));
    items.push({
      id: `${key}#problem`,
      label: `$(info) ${action?.label ?? t('No figures yet')}`,
      detail,
      ...(action && { effect: { kind: 'action', action } }),
    });
  }
  for (const { id, text, action } of reserveNoticesOf(account, scene))
    items.push({
      id: `${key}#${id}`,
      label: `$(shield) ${action?.label ?? t('Reserve')}`,
      detail: inert(text),
      ...(action && { effect: { kind: 'action', action } }),
    });
  const tooLow = cannotPay(account, scene.now) && t('too low');
  const credits = (reading?.credits ?? []).map((credit, index) => {
    const { label, amount, remark } = creditRowOf(credit, scene);
    const description = inert(joinParts(amount, remark, tooLow));
    return { id: `${key}#credit-${index}`, label: `$(blank) ${inert(label)}`, description };
  });
  return [
    ...items,
    ...scene.groupsOf(account).flatMap((group) => groupItems(group, scene, searching)),
    ...credits,
  ];
}

function groupItems(status: GroupStatus, scene: Scene, searching: boolean): ListItem[] {
  const { account, group, binding } = status;
  const id = `${account.key}/${group.id}`;
  const hidden = isHidden(status, scene.display.hidden);
  const pinned = !hidden && !account.remembered && isPinned(status, scene.display.pins);
  const [name] = groupActions(status, scene).filter((action) => action !== 'hideGroup');
  const effect: Effect | undefined = name && {
    kind: 'command',
    name,
    row: menuOf(account, status, scene),
    stays: true,
  };
  const icon = hidden ? 'eye-closed' : pinned ? 'pinned' : effect ? 'pin' : 'blank';
  const figure = groupFigureText(status, scene);

  // A lone group would only repeat its account's name, so its limits stand in for it.
  const isLone = scene.groupsOf(account).length === 1 && !hidden && group.reason === undefined;

  const limits = (hidden ? [] : status.limits).map((each, index) => {
    const row = limitRowOf(each, scene);
    return {
      id: `${id}/${each.limit.id}`,
      label: `${isLone ? `$(${index === 0 ? icon : 'blank'})` : '$(blank) $(blank)'} ${inert(row.window)}`,
      description: inert(joinParts(row.figure, row.resets, row.leftOut || row.unusable || row.pace)),
      effect: isLone ? effect : undefined,
    };
  });
  const tightest = binding && limitRowOf(binding, scene);
  const models = (searching ? group.models : []).map((model) => ({
    id: `${id}#${model}`,
    label: `$(blank) ${inert(model)}`,
    description: inert(joinParts(figure, tightest && (tightest.warning || tightest.resets))),
    detail: inert(
      joinParts(
        accountTitle(account, scene),
        groupTitle(status),
        account.remembered ? t('Seen earlier') : status.stale && t('stale'),
      ),
    ),
    effect,
  }));
  if (isLone) return [...limits, ...models];
  const description = joinParts(
    figure,
    sayLabel(group.reason ?? ''),
    pinned && t('pinned'),
    hidden && t('hidden'),
  );
  return [
    {
      id,
      label: `$(${icon}) ${inert(groupTitle(status))}`,
      description: inert(description),
      effect,
    },
    ...limits,
    ...models,
  ];
}
