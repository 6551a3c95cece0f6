import * as vscode from 'vscode';
import { isPinned, pinFor, pinsMatching } from '../quota/headline';
import { say, sayLabel, t } from '../quota/language';
import type { Account } from '../quota/model';
import type { GroupStatus } from '../quota/status';
import { adviceText, amountText, figureText, groupFigureText, paceText, resetText } from '../view/figures';
import { inert, joinParts, limitName } from '../view/format';
import { accountTitle, provenance } from '../view/names';
import { actionFor } from '../view/panel';
import type { Scene } from '../view/scene';
import { perform, reportFailure } from './messages';
import type { Session } from './session';
import { savePins } from './settings';

interface Item extends vscode.QuickPickItem {
  id?: string;
  /** The list stays open after it. */
  stays?: boolean;
  run?: () => Thenable<unknown>;
}

/** All that the panel shows but its charts, for a desktop on which webviews fail. */
export function showQuota(session: Session): void {
  const list = vscode.window.createQuickPick<Item>();
  Object.assign(list, { title: t('Quota'), matchOnDescription: true, keepScrollPosition: true });
  let drawn = '';
  const update = (): void => {
    const scene = session.scene();
    const items = [...scene.accounts.flatMap((account) => accountItems(account, scene)), ...commandItems()];
    list.placeholder =
      `${adviceText(scene.inUse, scene)} ${t('Choose a group to pin it to the status bar.')}`.trim();
    if (drawn === JSON.stringify(items)) return;
    drawn = JSON.stringify(items);
    const activeId = list.activeItems[0]?.id;
    list.items = items;
    if (activeId) list.activeItems = items.filter(({ id }) => id === activeId);
  };
  const updates = session.monitor.onTick(update);
  list.onDidAccept(() => {
    const [item] = list.activeItems;
    if (!item?.run) return;
    if (!item.stays) list.hide();
    item.run().then(undefined, (error: unknown) => reportFailure(error, session.log));
  });
  list.onDidHide(() => {
    updates.dispose();
    list.dispose();
  });
  update();
  list.show();
}

function accountItems(account: Account, scene: Scene): Item[] {
  const { problem, reading, key } = account;
  const items: Item[] = [
    { label: '', kind: vscode.QuickPickItemKind.Separator },
    {
      id: key,
      label: `$(account) ${inert(accountTitle(account, scene))}`,
      description: inert(provenance(account, scene)),
    },
  ];
  if (problem) {
    const action = actionFor(problem, key);
    items.push({
      label: `$(info) ${action.label}`,
      detail: inert(say(problem.message)),
      run: () => perform(action.kind, problem.link),
    });
  }
  const credits = (reading?.credits ?? []).map((credit) => ({
    label: `$(blank) ${inert(sayLabel(credit.label))}`,
    description: inert(amountText(credit, scene)),
  }));
  return [...items, ...scene.groupsOf(account).flatMap((group) => groupItems(group, scene)), ...credits];
}

function groupItems(status: GroupStatus, scene: Scene): Item[] {
  const { pins } = scene.display;
  const pinned = isPinned(status, pins);
  const toggled = pinned
    ? pins.filter((pin) => !pinsMatching(status).includes(pin))
    : [...pins, pinFor(status, scene.groups)];
  const id = `${status.account.key}/${status.group.id}`;
  const pinning = { stays: true, run: () => savePins(toggled), toggled };
  return [
    {
      id,
      label: `${pinned ? '$(pinned)' : '$(pin)'} ${inert(sayLabel(status.group.label))}`,
      description: inert(joinParts(groupFigureText(status, scene), pinned && t('pinned'))),
      ...pinning,
    },
    ...status.limits.map((limit) => ({
      id: `${id}/${limit.limit.id}`,
      label: `$(blank) $(blank) ${inert(limitName(limit.limit))}`,
      description: inert(
        joinParts(figureText(limit, scene), resetText(limit, scene), paceText(limit, scene)),
      ),
    })),
  ];
}

function commandItems(): Item[] {
  const run = (name: string) => (): Thenable<unknown> =>
    vscode.commands.executeCommand(`quotaGlance.${name}`);
  return [
    { label: '', kind: vscode.QuickPickItemKind.Separator },
    { id: 'refresh', label: `$(refresh) ${t('Refresh')}`, stays: true, run: run('refresh') },
    { label: `$(list-tree) ${t('Show Panel')}`, run: run('showPanel') },
    { label: `$(sign-in) ${t('Login')}`, run: run('login') },
  ];
}
