import * as vscode from 'vscode';
import type { Session } from '../session';
import type { Callbacks } from './callbacks';
import type { Panels } from './panels';

/** Each command loads its code when it is first run. */
export function registerCommands(
  started: () => Promise<Session>,
  panels: Panels,
  callbacks: Callbacks,
): vscode.Disposable[] {
  const commands: Record<string, (session: Session) => Promise<void> | void> = {
    login: async (session) => (await import('../login')).login(session, callbacks),
    logout: async (session) => (await import('../logout')).logout(session),
    status: async (session) => (await import('../account-status')).showAccountStatus(session, callbacks),
    refresh: async (session) => (await import('../data-commands')).refresh(session),
    showPanel: () => panels.showTab(),
    showQuota: async (session) => (await import('../quota-pick')).showQuota(session),
    doctor: async (session) => (await import('../data-commands')).doctor(session),
    showLog: (session) => session.output.show(),
    copyJson: async (session) => (await import('../data-commands')).copyJson(session),
    exportHistory: async (session) => (await import('../data-commands')).exportHistory(session),
    clearData: async (session) => (await import('../data-commands')).clearData(session),
  };
  return Object.entries(commands).map(([name, run]) =>
    vscode.commands.registerCommand(`quotaGlance.${name}`, async () => {
      const session = await started();
      try {
        await run(session);
      } catch (error) {
        (await import('../messages')).reportFailure(error, session.log);
      }
    }),
  );
}
