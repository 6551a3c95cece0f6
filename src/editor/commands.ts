import vscode = require('vscode');
import { showAccountStatus } from './account-status';
import { tryAlertCommand } from './alerts';
import { clearData, copyJson, doctor, exportHistory, reportFigure } from './data-commands';
import { installCli } from './install-cli';
import { login } from './login';
import { reportFailure } from './messages';
import type { Panels } from './panels';
import type { Projects } from './projects';
import { showQuota } from './quota-pick';
import { rowCommands } from './row-commands';
import type { Session } from './session';

export function registerCommands(session: Session, panels: Panels, projects: Projects): vscode.Disposable[] {
  const commands: Record<string, (argument: unknown) => Promise<void> | void> = {
    connect: (subject) => login(session, subject, { toolsOnly: true }),
    login: (subject) => login(session, subject),
    status: () => showAccountStatus(session),
    showPanel: () => panels.showTab(),
    showQuota: () => showQuota(session),
    showProjects: () => projects.show(),
    doctor: () => doctor(session),
    reportFigure: () => reportFigure(session),
    tryAlertCommand: () => tryAlertCommand(session),
    installCli: () => installCli(session),
    showLog: () => session.output.show(),
    copyJson: () => copyJson(session),
    exportHistory: () => exportHistory(session),
    clearData: () => clearData(session),
    ...rowCommands(session),
  };
  return Object.entries(commands).map(([name, run]) =>
    vscode.commands.registerCommand(`quotaGlance.${name}`, async (argument: unknown) => {
      try {
        await run(argument);
      } catch (error) {
        reportFailure(error, session.log);
      }
    }),
  );
}
