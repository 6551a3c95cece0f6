import vscode = require('vscode');
import { itemsThatFit, v } from '../platform/fields';
import { settingsFrom, type Settings } from '../view/settings';

export const SECTION = 'quotaGlance';

export function readSettings(): Settings {
  const configuration = vscode.workspace.getConfiguration(SECTION);
  return settingsFrom((name) => configuration.get(name));
}

type ListName = 'statusBar.pinned' | 'hiddenGroups' | 'disabledProviders';

export function readList(name: ListName): string[] {
  return v.parse(itemsThatFit(v.string()), vscode.workspace.getConfiguration(SECTION).get(name));
}

export async function changeList(name: ListName, removed: string[], added: string | null): Promise<void> {
  const list = [
    ...readList(name).filter((item) => !removed.includes(item)),
    ...(added === null ? [] : [added]),
  ];
  await vscode.workspace
    .getConfiguration(SECTION)
    .update(name, list.length > 0 ? list : undefined, vscode.ConfigurationTarget.Global);
}
