import { dirname } from 'node:path';
import vscode = require('vscode');
import { commandIn, InstalledCommand, usualDestinations, type Destination } from '../install/command';
import { warningsFor } from '../install/launcher';
import { asQuotaError } from '../platform/errors';
import { t } from '../quota/language';
import { notify } from './messages';
import { pick } from './prompts';
import type { Session } from './session';

export async function installCli({ store }: Session): Promise<void> {
  const command = new InstalledCommand(store);
  const installed = command.installed();

  const install = ({ path, isOnPath }: Destination): void => {
    command.install(path);
    const next = isOnPath
      ? t('Run quota-glance in a terminal.')
      : t('Add {0} to your PATH, then run quota-glance in a terminal.', dirname(path));
    const notes = [next, ...warningsFor(path, 'command')].join(' ');
    void notify('information', t('Installed. {0} To remove it, delete {1}', notes, path));
  };
  const remove = (path: string): void => {
    command.remove(path);
    void notify('information', t('Removed {0}', path));
  };
  const browse = async (): Promise<void> => {
    const options = { canSelectFiles: false, canSelectFolders: true, openLabel: t('Install Here') };
    const [folder] = (await vscode.window.showOpenDialog(options)) ?? [];
    if (folder) install(commandIn(folder.fsPath));
  };

  const chosen = await pick<() => Promise<void> | void>(t('Where should the quota-glance command go?'), [
    ...usualDestinations().map((destination) => ({
      label: destination.path,
      description: installed.includes(destination.path)
        ? t('Installed')
        : destination.isOnPath
          ? t('On your PATH')
          : t('Not on your PATH'),
      value: () => install(destination),
    })),
    { label: t('Choose another folder…'), value: browse },
    ...installed.map((path) => ({ label: t('Remove {0}', path), value: () => remove(path) })),
  ]);
  await chosen();
}

export function keepCliCurrent({ store, log }: Session): void {
  try {
    new InstalledCommand(store).keepCurrent();
  } catch (error) {
    log.warn(`quota-glance: ${asQuotaError(error).message}`);
  }
}
