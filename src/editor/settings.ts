import vscode = require('vscode');
import { entriesThatFit, itemsThatFit, v } from '../platform/fields';
import type { AlertSettings } from '../quota/alerts';
import { SECOND } from '../quota/time';
import { DISPLAY_SETTINGS, displayFrom, type Display } from '../view/display';

export const SECTION = 'quotaGlance';

export interface Settings {
  intervalMs: number;
  alignment: 'left' | 'right';
  display: Display;
  alerts: AlertSettings;
}

/** The editor does not enforce a setting's schema, so a value that does not fit gives way to the default. */
export function readSettings(): Settings {
  const configuration = vscode.workspace.getConfiguration(SECTION);
  const read = <Value>(
    name: string,
    schema: v.GenericSchema<unknown, Value>,
    fallback: NoInfer<Value>,
  ): Value => {
    const result = v.safeParse(schema, configuration.get(name));
    return result.success ? result.output : fallback;
  };
  const flag = (name: string, fallback: boolean): boolean => read(name, v.boolean(), fallback);
  const within = (name: string, least: number, most: number, fallback: number): number =>
    Math.min(most, Math.max(least, read(name, v.number(), fallback)));

  return {
    intervalMs: within('refreshInterval', 15, 86_400, 60) * SECOND,
    alignment: read('statusBar.alignment', v.picklist(['left', 'right']), 'right'),
    display: displayFrom(Object.fromEntries(DISPLAY_SETTINGS.map((name) => [name, configuration.get(name)]))),
    alerts: {
      lowPercent: within('alerts.lowPercent', 0, 100, 20),
      runOutPercent: within('alerts.runOutPercent', 0, 100, 50),
      exhausted: flag('alerts.exhausted', true),
      availableAgain: flag('alerts.availableAgain', true),
      lowBalance: read('alerts.lowBalance', entriesThatFit(v.number()), {}),
    },
  };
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
