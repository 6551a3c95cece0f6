import * as vscode from 'vscode';
import { t } from '../quota/language';
import type { Callbacks } from './callbacks';
import type { Panels } from './panels';
import type { Session } from './session';

/** Each command loads its code when it is first run. */
export function registerCommands(
  session: Session,
  panels: Panels,
  callbacks: Callbacks,
): vscode.Disposable[] {
  const commands: Record<string, () => Promise<void> | void> = {
    login: async () => (await import('./login')).login(session, callbacks),
    logout: async () => (await import('./logout')).logout(session),
    status: async () => (await import('./account-status')).showAccountStatus(session, callbacks),
    refresh: async () =>
      vscode.window.withProgress(
        { location: vscode.ProgressLocation.Window, title: t('Reading quota…') },
        () => session.monitor.refresh(),
      ),
    showPanel: () => panels.showTab(),
    showQuota: async () => (await import('./quota-pick')).showQuota(session),
    doctor: async () => (await import('./data-commands')).doctor(session),
    showLog: () => session.output.show(),
    copyJson: async () => (await import('./data-commands')).copyJson(session),
    exportHistory: async () => (await import('./data-commands')).exportHistory(session),
    clearData: async () => (await import('./data-commands')).clearData(session),
  };
  return Object.entries(commands).map(([name, run]) =>
    vscode.commands.registerCommand(`quotaGlance.${name}`, async () => {
      try {
        await run();
      } catch (error) {
        (await import('./messages')).reportFailure(error, session.log);
      }
    }),
  );
}
